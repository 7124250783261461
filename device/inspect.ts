// Views of the core for the host's tools. None of this is exported from the package or built for the board.
import { Stream } from "./core/stream.ts";
import { type Detector, ENGINE } from "./detector.ts";

/** Among a detector's options, this lets `coreOf` see into it. It then runs as JavaScript, with the same results. */
export const INSPECTED = { [ENGINE]: true };

/** The core behind an open detector. Its pipeline's method holds the evidence and the threshold. */
export function coreOf(detector: Detector): Stream {
  const { stream } = detector[ENGINE]!;
  if (stream instanceof Stream) return stream;
  throw new Error("coreOf needs a detector that was made with INSPECTED among its options");
}
