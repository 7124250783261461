// The files on both sides of a scene: the user's recordings in, and a WAV file with its labels out.
import { mkdirSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { findRecordings, playbackBeside } from "../audio/find.ts";
import { joinBlocks, toInt16 } from "../audio/stream.ts";
import { encodeWav } from "../audio/wav-writer.ts";
import { warn } from "../cli/terminal.ts";
import { plural } from "../cli/text.ts";
import { InputError, aboutFile } from "../errors.ts";
import { labelFileFor } from "../labels/find.ts";
import { audacityLine } from "../labels/span.ts";
import { OutputFile } from "../output-file.ts";
import { readClip, readMono } from "./clips.ts";
import { type LayoutOptions, arrange } from "./layout.ts";
import { type Pauses, gaps, waits } from "./pauses.ts";
import { type Random, randomFrom, shuffled } from "./random.ts";
import { type Loudspeaker, type SpeechClip, buildScene } from "./scene.ts";

export interface MixOptions extends LayoutOptions {
  speech: string[];
  noise: string[];
  snrDb: number;
  seed: number;
  sampleRate: number;
  /** The shortest pause. */
  gapSeconds: number;
  waits?: boolean;
  nameBy?: "file" | "folder";
  loudspeaker?: Loudspeaker & { plays: string[] };
  /** How many clips to draw; each once if this is left out. */
  count?: number;
  stems?: boolean;
}

/** A scene is built in memory. This is an hour at 16 kHz. */
const MAX_SCENE_FRAMES = 3600 * 16000;

const totalSamples = (parts: readonly Float32Array[]): number =>
  parts.reduce((total, part) => total + part.length, 0);

/** Deals from the shuffled files, and shuffles again when they run out. */
async function drawClips(
  files: readonly string[],
  pauses: Pauses,
  random: Random,
  { sampleRate, count = files.length, nameBy = "file" }: MixOptions,
): Promise<SpeechClip[]> {
  const read = new Map<string, SpeechClip>();
  const clips: SpeechClip[] = [];
  // One long wait must not take a short scene far past the limit.
  let frames = (pauses.longest - pauses.mean) * sampleRate;
  for (let deck: string[] = []; clips.length < count;) {
    if (deck.length === 0) deck = shuffled(files, random);
    const file = deck.pop()!;
    if (!read.has(file)) read.set(file, await readClip(file, sampleRate, nameBy));
    frames += read.get(file)!.samples.length + pauses.mean * sampleRate;
    if (frames > MAX_SCENE_FRAMES) {
      const limit = `the ${Math.round(MAX_SCENE_FRAMES / sampleRate / 60)} minutes that a scene may last at ${sampleRate} Hz`;
      if (clips.length === 0) throw aboutFile(file, `with its pause, is longer than ${limit}`);
      throw new InputError(
        `${plural(count, "clip")} would pass ${limit}; give --count ${clips.length} or less`,
      );
    }
    clips.push(read.get(file)!);
  }
  return clips;
}

/** As many of the files as it takes to last `frames`. */
async function readEnough(
  files: readonly string[],
  frames: number,
  sampleRate: number,
): Promise<Float32Array[]> {
  const parts: Float32Array[] = [];
  for (const file of files) if (totalSamples(parts) < frames) parts.push(await readMono(file, sampleRate));
  return parts;
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw aboutFile(folder, error);
  }
}

/** Builds a scene and writes it. Returns the paths written, the scene's first. */
export async function mixFiles(
  path: string,
  options: MixOptions,
): Promise<{ paths: string[]; duration: number; labelCount: number }> {
  const { sampleRate, channels, loudspeaker } = options;
  if (extname(path).toLowerCase() !== ".wav") throw aboutFile(path, "the scene's name must end in .wav");
  const layout = arrange(options);
  const random = randomFrom(options.seed);
  const pauses = (options.waits ? waits : gaps)(options.gapSeconds);
  const speechFiles = findRecordings(options.speech, false, { warn });
  const noiseFiles = options.noise.map((source) => findRecordings([source], false, { warn }));
  const promptFiles = findRecordings(loudspeaker?.plays ?? [], false, { warn });

  const clips = await drawClips(speechFiles, pauses, random, options);
  const frames =
    totalSamples(clips.map(({ samples }) => samples)) + clips.length * pauses.longest * sampleRate;
  const noises: Float32Array[] = [];
  for (const files of noiseFiles)
    noises.push(joinBlocks(Float32Array, await readEnough(shuffled(files, random), frames, sampleRate)));
  const played = loudspeaker && { loudspeaker, prompts: await readEnough(promptFiles, frames, sampleRate) };

  const scene = buildScene(clips, noises, { ...options, layout, pauses, random }, played);
  const { speech, noise, echo, playback, labels } = scene;
  const wav = (samples: Float32Array, count = channels): Buffer =>
    encodeWav(toInt16(samples), sampleRate, count);
  const stem = path.slice(0, -".wav".length);
  const labelText = labels.map((label) => audacityLine(label, label.text)).join("");
  const contents = new Map<string, Buffer | string>([
    [path, wav(speech.map((value, i) => value + noise[i] + (echo?.[i] ?? 0)))],
    [`${stem}.txt`, labelText],
  ]);
  const playbackPath = join(dirname(path), "playback", basename(path));
  if (playback) contents.set(playbackPath, wav(playback, 1));
  if (options.stems)
    for (const [name, part] of Object.entries({ speech, noise, echo }))
      if (part) contents.set(`${stem}.${name}.wav`, wav(part));

  const inputs = [
    ...speechFiles,
    ...speechFiles.map((file) => labelFileFor(file)),
    ...noiseFiles.flat(),
    ...promptFiles,
  ];
  const outputs = [...contents].map(([name, data]) => {
    if (name === playbackPath) makeFolder(dirname(name));
    const output = new OutputFile(name, inputs, warn);
    output.write(data);
    return output;
  });
  for (const output of outputs) output.commit();
  const stale = playback ? undefined : playbackBeside(path);
  if (stale) warn(`${stale} is not this scene's playback, but --echo would take it for that`);
  return {
    paths: [...contents.keys()],
    duration: speech.length / channels / sampleRate,
    labelCount: labels.length,
  };
}
