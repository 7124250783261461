// What voxedge may cost at 16 kHz, and the measurement of it. The board tests fail when a limit is passed.
import { join } from "node:path";
import { readAudio } from "../host-sim/audio/file.ts";
import { channelOf, toInt16 } from "../host-sim/audio/stream.ts";
import { ROOT } from "../host-sim/board/cache.ts";
import { type BoardOptions, type Run, runnerFor } from "../host-sim/board/detect.ts";

const SAMPLE_RATE = 16000;
const MILLION = 1e6;

export const RECORDING = join(ROOT, "test", "fixtures", "car-two-mic.wav");

export const LIMITS = { worstBlockInstructions: 2 * MILLION, ramBytes: 64 * 1024, flashBytes: 160 * 1024 };
/** Pitch tracking beside `auto` and the pre-roll does not fit the usual RAM. This keeps it from growing. */
const EVERYTHING_RAM_BYTES = 78 * 1024;

export interface Case {
  name: string;
  options: Omit<BoardOptions, "sampleRate">;
  /** Those that are set besides the speech and fault callbacks. */
  callbacks: string[];
  limits: typeof LIMITS & { instructionsPerSecond: number };
}

function limited(
  name: string,
  millions: number,
  options: Case["options"],
  callbacks: string[] = [],
  ramBytes = LIMITS.ramBytes,
): Case {
  return {
    name,
    options,
    callbacks,
    limits: { ...LIMITS, ramBytes, instructionsPerSecond: millions * MILLION },
  };
}

// The pitch reaches an application through onFrame alone.
export const CASES: readonly Case[] = [
  limited("auto, 2 microphones", 30, { channels: 2 }),
  limited("auto, 1 microphone", 15, { channels: 1 }),
  limited("auto, 2, onAudio", 30, { channels: 2 }, ["onAudio"]),
  limited(
    "auto, 2, onAudio, words, pitch",
    40,
    { channels: 2, words: true, pitch: true },
    ["onAudio", "onFrame"],
    EVERYTHING_RAM_BYTES,
  ),
  limited("entropy, 1", 4, { channels: 1, method: "entropy" }),
  limited("edge, 1", 4, { channels: 1, method: "edge" }),
  limited("harmonic, 1, pitch", 15, { channels: 1, method: "harmonic", pitch: true }, ["onFrame"]),
  limited("canceller, 2", 30, { channels: 2, method: "canceller" }),
];

/** Prepares a case on the bundled recording of digits spoken in a car. */
export async function prepare({ options, callbacks }: Case): Promise<{ run: Run; seconds: number }> {
  const { samples, channels } = await readAudio(RECORDING, { sampleRate: SAMPLE_RATE });
  const heard = toInt16(options.channels === 2 ? samples : channelOf(samples, channels, 0));
  const run = runnerFor(heard, { ...options, sampleRate: SAMPLE_RATE }, callbacks);
  return { run, seconds: samples.length / channels / SAMPLE_RATE };
}
