// The files on both sides of a scene: the user's recordings in, and a WAV file with its labels out.
import { extname } from "node:path";
import { readAudio } from "../audio/file.ts";
import { findRecordings } from "../audio/find.ts";
import { channelOf, joinBlocks, toInt16 } from "../audio/stream.ts";
import { encodeWav } from "../audio/wav-writer.ts";
import { warn } from "../cli/terminal.ts";
import { stemOf } from "../detection/formats.ts";
import { InputError, aboutFile } from "../errors.ts";
import { labelFileFor } from "../labels/find.ts";
import { readLabels } from "../labels/read.ts";
import { audacityLine } from "../labels/span.ts";
import { OutputFile } from "../output-file.ts";
import { type LayoutOptions, arrange } from "./layout.ts";
import { bandPower, speechSpans } from "./levels.ts";
import { randomFrom, shuffled } from "./random.ts";
import { type SpeechClip, buildScene } from "./scene.ts";

export interface MixOptions extends LayoutOptions {
  speech: string[];
  noise: string[];
  snrDb: number;
  seed: number;
  sampleRate: number;
  gapSeconds: number;
  /** How many clips to draw; each once if this is left out. */
  count?: number;
  stems?: boolean;
}

/** A scene is built in memory. This is an hour at 16 kHz. */
const MAX_SCENE_FRAMES = 3600 * 16000;
/** A mean square under this, on the 16-bit scale, is rounding and not sound. */
const SILENT_POWER = 1e-3;
const DITHER_RANGE = 2;

/** The first channel that is not silent. */
async function readMono(file: string, sampleRate: number): Promise<Float32Array> {
  const { samples, channels } = await readAudio(file, { sampleRate, warn });
  for (let channel = 0; channel < channels; channel++) {
    const mono = channelOf(samples, channels, channel);
    if (mono.some((value) => Math.abs(value - mono[0]) > DITHER_RANGE)) return mono;
  }
  throw aboutFile(file, "is silent");
}

async function readClip(file: string, sampleRate: number): Promise<SpeechClip> {
  const samples = await readMono(file, sampleRate);
  const labelFile = labelFileFor(file);
  const given = labelFile
    ? await readLabels(labelFile, file)
    : speechSpans(samples, sampleRate).map((span) => ({ ...span, text: stemOf(file) }));
  const labels = given
    .map((label) => ({ ...label, end: Math.min(label.end, samples.length / sampleRate) }))
    .filter(({ start, end }) => end > start);
  if (bandPower(samples, sampleRate, labels) <= SILENT_POWER)
    throw aboutFile(file, "has no sound within its labels");
  return { samples, labels };
}

/** Builds a scene and writes it. Returns the paths written, the scene's first. */
export async function mixFiles(
  path: string,
  options: MixOptions,
): Promise<{ paths: string[]; duration: number; labelCount: number }> {
  const { sampleRate, channels, gapSeconds } = options;
  if (extname(path).toLowerCase() !== ".wav") throw aboutFile(path, "the scene's name must end in .wav");
  const layout = arrange(options);
  const random = randomFrom(options.seed);
  const speechFiles = findRecordings(options.speech);
  const noiseFiles = options.noise.map((source) => findRecordings([source]));

  const clips: SpeechClip[] = [];
  let frames = 0;
  for (let deck: string[] = []; clips.length < (options.count ?? speechFiles.length);) {
    if (deck.length === 0) deck = shuffled(speechFiles, random);
    const clip = await readClip(deck.pop()!, sampleRate);
    clips.push(clip);
    frames += clip.samples.length + 1.5 * gapSeconds * sampleRate;
    if (frames > MAX_SCENE_FRAMES)
      throw new InputError(
        `the scene would pass ${Math.round(MAX_SCENE_FRAMES / sampleRate / 60)} minutes; give --count`,
      );
  }
  const noises: Float32Array[] = [];
  for (const files of noiseFiles) {
    const parts: Float32Array[] = [];
    for (const file of shuffled(files, random))
      if (parts.reduce((total, part) => total + part.length, 0) < frames)
        parts.push(await readMono(file, sampleRate));
    noises.push(joinBlocks(Float32Array, parts));
  }

  const { speech, noise, labels } = buildScene(clips, noises, { ...options, layout, random });
  const wav = (samples: Float32Array): Buffer => encodeWav(toInt16(samples), sampleRate, channels);
  const stem = path.slice(0, -".wav".length);
  const contents = new Map<string, Buffer | string>([
    [path, wav(speech.map((value, i) => value + noise[i]))],
    [`${stem}.txt`, labels.map((label) => audacityLine(label, label.text)).join("")],
  ]);
  if (options.stems) contents.set(`${stem}.speech.wav`, wav(speech)).set(`${stem}.noise.wav`, wav(noise));

  const inputs = [...speechFiles, ...speechFiles.map((file) => labelFileFor(file)), ...noiseFiles.flat()];
  const outputs = [...contents].map(([name, data]) => {
    const output = new OutputFile(name, inputs);
    output.write(data);
    return output;
  });
  for (const output of outputs) output.commit();
  return {
    paths: [...contents.keys()],
    duration: speech.length / channels / sampleRate,
    labelCount: labels.length,
  };
}
