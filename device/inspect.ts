// Views of the core for the host's tools. None of this is exported from the package or built for the board.
import { Stream } from "./core/stream.ts";
import { Detector, ENGINE } from "./detector.ts";
import { EVERYTHING } from "./options.ts";
import type { DetectorOptions } from "./types.ts";

/** Among a detector's options, this lets `coreOf` see into it. It then runs as JavaScript, with the same results. */
export const INSPECTED = { [ENGINE]: true };

/** The core behind an open detector. Its pipeline's method holds the evidence and the threshold. */
export function coreOf(detector: Detector): Stream {
  const { stream } = detector[ENGINE]!;
  if (stream instanceof Stream) return stream;
  throw new Error("coreOf needs a detector that was made with INSPECTED among its options");
}

/** A detector whose `onAudio` gets the whole stream: mono, cleaned, at the input's rate and aligned with it. */
export function cleaner(options: DetectorOptions, onAudio: (samples: Int16Array) => void): Detector {
  const whole = { [EVERYTHING]: true, minSpeechMs: 0, maxSpeechMs: Infinity, preRollMs: 0, words: false };
  const unfiltered = { splitAfterMs: Infinity, minLevelDb: -Infinity, awakeMs: Infinity };
  const unnamed = { commands: undefined, phrases: undefined, expecting: null };
  return new Detector({ ...options, ...whole, ...unfiltered, ...unnamed, onAudio });
}
