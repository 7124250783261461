// What voxedge may cost at 16 kHz, and the measurement of it. The board tests fail when a limit is passed.
import { join } from "node:path";
import { readAudio } from "../host-sim/audio/file.ts";
import { channelOf, joinBlocks, toInt16 } from "../host-sim/audio/stream.ts";
import { ROOT } from "../host-sim/board/cache.ts";
import { type Cost, costOf, perSecond } from "../host-sim/board/cost.ts";
import { type BoardOptions, type Run, runnerFor } from "../host-sim/board/detect.ts";
import { readLabels } from "../host-sim/labels/read.ts";
import { throughLoudspeaker } from "../host-sim/scene/loudspeaker.ts";
import { randomFrom } from "../host-sim/scene/random.ts";
import { HUNDRED_PHRASES } from "./grammar.ts";

const SAMPLE_RATE = 16000;
const MILLION = 1e6;
const KB = 1024;
const STEADY_SECONDS = 20;
const TALK_REPEATS = 3;
/** Long enough for a whole pre-roll between two mutes. Over the repeats, they fall at every stage of a word. */
const MUTES = { muteBlocks: 23, repeats: 3 };
const ECHO = { delaysSamples: [640, 647], gain: 0.5, distortion: 0.1 };

export const RECORDING = join(ROOT, "test", "fixtures", "car-two-mic.wav");
const PROMPTS = join(ROOT, "test", "fixtures", "sentences.wav");

const LIMITS = {
  worstBlockInstructions: 2 * MILLION,
  worstFlushInstructions: 2 * MILLION,
  ramBytes: 56 * KB,
  flashBytes: 280 * KB,
  tableBytes: 26 * KB,
};

export interface Case {
  name: string;
  options: Omit<BoardOptions, "sampleRate">;
  /** Those that are set besides the speech and fault callbacks. */
  callbacks: string[];
  /** The recording of digits spoken in a car; its words alone, back to back; steady noise; or the car under prompts. */
  audio: "car" | "talk" | "steady" | "prompts";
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

const WITH_ECHO = { ramBytes: 102 * KB, tableBytes: 52 * KB };
const WITHOUT_FPU = { noFpuInstructionsPerSecond: 90 * MILLION };
/** A flush makes at once all the passes of the phone network that are left. */
const WITH_PHRASES = {
  worstBlockInstructions: 5 * MILLION,
  worstFlushInstructions: 20 * MILLION,
  ramBytes: 66 * KB,
  flashBytes: 640 * KB,
  tableBytes: 340 * KB,
};
const phrases = HUNDRED_PHRASES;

// The pitch reaches an application through onFrame alone. A block that holds two steps of all three networks does not
// fit the usual limit.
export const CASES: readonly Case[] = [
  limited("auto, 2 microphones", 17, { channels: 2 }),
  limited("auto, 1 microphone", 10, { channels: 1 }, WITHOUT_FPU),
  limited("auto, 1, steady background", 5, { channels: 1 }, { audio: "steady" }),
  limited("auto, 2, unbroken talk", 20, { channels: 2 }, { audio: "talk" }),
  limited("auto, 1, unbroken talk", 12, { channels: 1 }, { audio: "talk", ...WITHOUT_FPU }),
  limited("auto, 2, onAudio", 21, { channels: 2 }, { callbacks: ["onAudio"], ramBytes: 64 * KB }),
  limited("auto, 2, onStream, autoGain", 25, { channels: 2, autoGain: true }, { callbacks: ["onStream"] }),
  limited(
    "auto, 2, onAudio, words, pitch",
    32,
    { channels: 2, words: true, pitch: true },
    { callbacks: ["onAudio", "onFrame"], ramBytes: 80 * KB, worstFlushInstructions: 2.5 * MILLION },
  ),
  limited("auto, 1, echo, nothing playing", 11, { channels: 1, echo: true }, WITH_ECHO),
  limited(
    "auto, 1, echo, onAudio",
    32,
    { channels: 1, echo: true },
    {
      audio: "prompts",
      callbacks: ["onAudio"],
      ...WITH_ECHO,
    },
  ),
  limited(
    "auto, 2, echo, denoise, onAudio",
    50,
    { channels: 2, echo: true, denoise: true },
    {
      audio: "prompts",
      callbacks: ["onAudio"],
      ramBytes: 140 * KB,
      tableBytes: 70 * KB,
      worstBlockInstructions: 3 * MILLION,
      worstFlushInstructions: 4 * MILLION,
    },
  ),
  limited(
    "auto, 1, phrases, steady background",
    5.6,
    { channels: 1, phrases },
    { audio: "steady", ...WITH_PHRASES },
  ),
  limited(
    "auto, 1, phrases, unbroken talk",
    42,
    { channels: 1, phrases },
    // The talk stops in mid-word, so its last block is a flush.
    {
      audio: "talk",
      ...WITH_PHRASES,
      worstBlockInstructions: 10 * MILLION,
      noFpuInstructionsPerSecond: 120 * MILLION,
    },
  ),
  limited(
    "auto, 2, echo, phrases",
    65,
    // A wait for more digits would outlast the recording, and make its last block a flush.
    { channels: 2, echo: true, phrases, hesitationMs: 0 },
    { audio: "prompts", ...WITH_PHRASES, ramBytes: 150 * KB, tableBytes: 366 * KB },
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
  if (kind === "car" || kind === "prompts") return samples;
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

/** Adds the echo of prompts, one after another with no pause, to both microphones. Gives what was played. */
async function playOver(samples: Float32Array): Promise<Int16Array> {
  const { samples: prompts } = await readAudio(PROMPTS, { sampleRate: SAMPLE_RATE });
  const played = Float32Array.from({ length: samples.length / 2 }, (_, i) => prompts[i % prompts.length]);
  const sound = throughLoudspeaker(played, SAMPLE_RATE, ECHO.distortion);
  ECHO.delaysSamples.forEach((delay, channel) => {
    for (let i = delay; i < played.length; i++) samples[2 * i + channel] += ECHO.gain * sound[i - delay];
  });
  return toInt16(played);
}

export async function prepare({ options, callbacks, audio }: Case): Promise<{ run: Run; seconds: number }> {
  const samples = await audioFor(audio);
  const played = audio === "prompts" ? await playOver(samples) : undefined;
  const heard = toInt16(options.channels === 2 ? samples : channelOf(samples, 2, 0));
  const run = runnerFor(heard, { ...options, sampleRate: SAMPLE_RATE }, callbacks, played);
  return { run, seconds: samples.length / 2 / SAMPLE_RATE };
}

export interface Figures extends Cost {
  /** The worst block of a run that mutes, and so flushes, again and again. */
  worstFlushInstructions: number;
  noFpuInstructionsPerSecond: number;
}

export async function measure(one: Case, withoutFpu: boolean): Promise<Figures> {
  const { run, seconds } = await prepare(one);
  const lean = !one.options.phrases;
  const cost = await costOf(await run({ lean }), seconds, one.options);
  return {
    ...cost,
    worstFlushInstructions: (await run({ ...MUTES, lean })).worstBlockInstructions,
    noFpuInstructionsPerSecond: withoutFpu
      ? perSecond((await run({ target: "no-fpu" })).instructions, seconds)
      : NaN,
  };
}
