import { VERDICT_QUIET } from "./frames.ts";
import type { i32 } from "./intrinsics.ts";

/** All that a stage knows of the stages after it. The pipeline copies it from the signals of the frame before. */
export class Feedback {
  /** From the method to the watch on rest: it has heard something, and asks for every step. */
  attentive = false;
  /** From the method to the lattice: it wants to hear what the second microphone adds. */
  heedsPair = true;
  /** From the decision to the beam. */
  verdict: i32 = VERDICT_QUIET;
}
