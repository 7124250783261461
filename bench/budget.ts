// What voxedge may cost at 16 kHz, and the measurement of it. The board tests fail when a limit is passed.
import { join } from "node:path";
import { readAudio } from "../host-sim/audio/file.ts";
import { channelOf, joinBlocks, toInt16 } from "../host-sim/audio/stream.ts";
import { ROOT } from "../host-sim/board/cache.ts";
import { type Cost, costOf, perSecond } from "../host-sim/board/cost.ts";
import { type BoardOptions, type Run, runnerFor } from "../host-sim/board/detect.ts";
import { readLabels } from "../host-sim/labels/read.ts";
import { randomFrom } from "../host-sim/scene/random.ts";

const SAMPLE_RATE = 16000;
const MILLION = 1e6;
const KB = 1024;
const STEADY_SECONDS = 20;
const TALK_REPEATS = 3;
/** Long enough for a whole pre-roll between two mutes. Over the repeats, they fall at every stage of a word. */
const MUTES = { muteBlocks: 23, repeats: 3 };

export const RECORDING = join(ROOT, "test", "fixtures", "car-two-mic.wav");

const LIMITS = {
  worstBlockInstructions: 2 * MILLION,
  worstFlushInstructions: 2 * MILLION,
  ramBytes: 56 * KB,
  flashBytes: 160 * KB,
  tableBytes: 26 * KB,
};

export interface Case {
  name: string;
  options: Omit<BoardOptions, "sampleRate">;
  /** Those that are set besides the speech and fault callbacks. */
  callbacks: string[];
  /** The recording of digits spoken in a car; its words alone, back to back; or steady noise. */
  audio: "car" | "talk" | "steady";
  limits: typeof LIMITS & { instructionsPerSecond: number; noFpuInstructionsPerSecond?: number };
}

type Extras = Partial<Pick<Case, "callbacks" | "audio">> & Partial<Case["limits"]>;

function limited(name: string, millions: number, options: Case["options"], extras: Extras = {}): Case {
  const { callbacks = [], audio = "car", ...limits } = extras;
  return {
    name,
    options,
    callbacks,
    audio,
    limits: { ...LIMITS, instructionsPerSecond: millions * MILLION, ...limits },
  };
}

const WITHOUT_FPU = { noFpuInstructionsPerSecond: 90 * MILLION };

// The pitch reaches an application through onFrame alone. A flush that delivers a pre-roll and a quarter of a second of
// frames at once makes some ninety calls of script, which do not fit the usual limit.
export const CASES: readonly Case[] = [
  limited("auto, 2 microphones", 17, { channels: 2 }),
  limited("auto, 1 microphone", 10, { channels: 1 }, WITHOUT_FPU),
  limited("auto, 1, steady background", 5, { channels: 1 }, { audio: "steady" }),
  limited("auto, 2, unbroken talk", 20, { channels: 2 }, { audio: "talk" }),
  limited("auto, 1, unbroken talk", 12, { channels: 1 }, { audio: "talk", ...WITHOUT_FPU }),
  limited("auto, 2, onAudio", 20, { channels: 2 }, { callbacks: ["onAudio"] }),
  limited(
    "auto, 2, onAudio, words, pitch",
    32,
    { channels: 2, words: true, pitch: true },
    { callbacks: ["onAudio", "onFrame"], ramBytes: 70 * KB, worstFlushInstructions: 3.3 * MILLION },
  ),
  limited("entropy, 1", 4, { channels: 1, method: "entropy" }),
  limited("edge, 1", 4, { channels: 1, method: "edge" }),
  limited(
    "harmonic, 1, pitch",
    15,
    { channels: 1, method: "harmonic", pitch: true },
    { callbacks: ["onFrame"] },
  ),
  limited("canceller, 2", 10, { channels: 2, method: "canceller" }),
];

/** Two microphones, interleaved. */
async function audioFor(kind: Case["audio"]): Promise<Float32Array> {
  const { samples } = await readAudio(RECORDING, { sampleRate: SAMPLE_RATE });
  if (kind === "car") return samples;
  if (kind === "steady") {
    const random = randomFrom(1);
    let level = 0;
    return Float32Array.from(
      { length: 2 * STEADY_SECONDS * SAMPLE_RATE },
      () => (level = 0.9 * level + 200 * (random() - 0.5)),
    );
  }
  const labels = await readLabels(RECORDING.replace(/wav$/, "txt"));
  const at = (seconds: number): number => 2 * Math.round(seconds * SAMPLE_RATE);
  const words = labels.map(({ start, end }) => samples.subarray(at(start), at(end)));
  return joinBlocks(Float32Array, Array.from({ length: TALK_REPEATS }, () => words).flat());
}

export async function prepare({ options, callbacks, audio }: Case): Promise<{ run: Run; seconds: number }> {
  const samples = await audioFor(audio);
  const heard = toInt16(options.channels === 2 ? samples : channelOf(samples, 2, 0));
  const run = runnerFor(heard, { ...options, sampleRate: SAMPLE_RATE }, callbacks);
  return { run, seconds: samples.length / 2 / SAMPLE_RATE };
}

export interface Figures extends Cost {
  /** The worst block of a run that mutes, and so flushes, again and again. */
  worstFlushInstructions: number;
  noFpuInstructionsPerSecond: number;
}

export async function measure(one: Case, withoutFpu: boolean): Promise<Figures> {
  const { run, seconds } = await prepare(one);
  const cost = await costOf(await run(), seconds);
  return {
    ...cost,
    worstFlushInstructions: (await run(MUTES)).worstBlockInstructions,
    noFpuInstructionsPerSecond: withoutFpu
      ? perSecond((await run({ target: "no-fpu" })).instructions, seconds)
      : NaN,
  };
}
