// Makes a scene of the user's recordings.
import { extname } from "node:path";
import { findRecordings, playbackBeside } from "../audio/find.ts";
import { warn } from "../cli/terminal.ts";
import { plural } from "../cli/text.ts";
import { InputError, aboutFile } from "../errors.ts";
import { labelFileFor } from "../labels/find.ts";
import { readClip, readMono } from "./clips.ts";
import { type LayoutOptions, arrange } from "./layout.ts";
import { type Pauses, gaps, waits } from "./pauses.ts";
import { type Random, randomFrom, shuffled } from "./random.ts";
import { writeScene } from "./scene-files.ts";
import { type Loudspeaker, buildScene } from "./scene.ts";
import { Scratch } from "./scratch.ts";
import { type Signal, joined } from "./signal.ts";
import type { SpeechClip } from "./tracks.ts";
import { inTurns } from "./work.ts";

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

/** An hour at 16 kHz, whose tracks take 1 to 2 GB of disk while it is built. */
const MAX_SCENE_FRAMES = 3600 * 16000;

const totalSamples = (parts: readonly Signal[]): number =>
  parts.reduce((total, part) => total + part.length, 0);

/** Deals from the shuffled files, and shuffles again when they run out. */
async function drawClips(
  files: readonly string[],
  pauses: Pauses,
  random: Random,
  { sampleRate, count = files.length, nameBy = "file" }: MixOptions,
  scratch: Scratch,
): Promise<SpeechClip[]> {
  const read = new Map<string, SpeechClip>();
  const clips: SpeechClip[] = [];
  // One long wait must not take a short scene far past the limit.
  let frames = (pauses.longest - pauses.mean) * sampleRate;
  for (let deck: string[] = []; clips.length < count;) {
    if (deck.length === 0) deck = shuffled(files, random);
    const file = deck.pop()!;
    if (!read.has(file)) read.set(file, await readClip(file, sampleRate, nameBy, scratch));
    frames += read.get(file)!.signal.length + pauses.mean * sampleRate;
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
  scratch: Scratch,
): Promise<Signal[]> {
  const parts: Signal[] = [];
  for (const file of files)
    if (totalSamples(parts) < frames) parts.push(await readMono(file, sampleRate, scratch));
  return parts;
}

/** Builds a scene and writes it. Returns the paths written, the scene's first. */
export async function mixFiles(
  path: string,
  options: MixOptions,
): Promise<{ paths: string[]; duration: number; labelCount: number }> {
  const { sampleRate, loudspeaker } = options;
  if (extname(path).toLowerCase() !== ".wav") throw aboutFile(path, "the scene's name must end in .wav");
  const layout = arrange(options);
  const random = randomFrom(options.seed);
  const pauses = (options.waits ? waits : gaps)(options.gapSeconds);
  const speechFiles = findRecordings(options.speech, false, { warn });
  const noiseFiles = options.noise.map((source) => findRecordings([source], false, { warn }));
  const promptFiles = findRecordings(loudspeaker?.plays ?? [], false, { warn });
  const inputs = [
    ...speechFiles,
    ...speechFiles.map((file) => labelFileFor(file)),
    ...noiseFiles.flat(),
    ...promptFiles,
  ];

  const scratch = new Scratch(path);
  try {
    const clips = await drawClips(speechFiles, pauses, random, options, scratch);
    const frames =
      totalSamples(clips.map(({ signal }) => signal)) + clips.length * pauses.longest * sampleRate;
    const read = (files: string[]): Promise<Signal[]> => readEnough(files, frames, sampleRate, scratch);
    const noises: Signal[] = [];
    for (const files of noiseFiles) noises.push(joined(await read(shuffled(files, random))));
    const played = loudspeaker && { loudspeaker, prompts: await read(promptFiles) };

    const { newTrack } = scratch;
    const scene = await inTurns(
      buildScene(clips, noises, { ...options, layout, pauses, random, newTrack }, played),
    );
    const paths = await writeScene(path, scene, options, inputs);
    const stale = loudspeaker ? undefined : playbackBeside(path);
    if (stale) warn(`${stale} is not this scene's playback, but --echo would take it for that`);
    return { paths, duration: scene.whole[0].length / sampleRate, labelCount: scene.labels.length };
  } finally {
    scratch.close();
  }
}
