// What a step is worth to a hypothesis. It loses by as much as its phone lies under the likeliest, and gains for each
// new phone. So a score is the logarithm of the odds that a phrase was said rather than other speech, and a long phrase
// may be heard less clearly than a short one.
import { type i32, quotient } from "../../intrinsics.ts";
import { BLANK, PHONE_OUTPUTS } from "../phones/list.ts";
import { PHONE_MASK } from "./format.ts";

/** Scores, like the network's, count sixteenths of a natural logarithm. */
const PHONE_REWARD = 32;
const DEAREST_PHONE = 160;
/** The blank is free in a step that lies this far under the talker, and costs in full from this far up. */
const BACKGROUND_DB = 12;
const FOREGROUND_DB = 6;
const BACKGROUND_PHONE_COST = 32;

export class Evidence {
  /** For the blank, and for a phone that goes on. */
  readonly staying = new Int16Array(PHONE_OUTPUTS);
  bestEntering: i32 = 0;
  /** The likeliest output is a phone. */
  spoken = false;
  private reward: i32 = 0;

  /** Takes the network's step that begins at `at`. */
  hear(scores: Int16Array, at: i32): void {
    let best: i32 = scores[at + 1];
    for (let i = 2; i < PHONE_OUTPUTS; i++) best = Math.max(best, scores[at + i]);
    this.spoken = best > scores[at + BLANK];
    const top = Math.max(best, scores[at + BLANK]);
    for (let i = 0; i < PHONE_OUTPUTS; i++) this.staying[i] = Math.max(scores[at + i] - top, -DEAREST_PHONE);
    this.reward = PHONE_REWARD;
    this.bestEntering = Math.max(best - top, -DEAREST_PHONE) + this.reward;
  }

  /** The step lies so far under the talker's level, and so may be someone else's speech. */
  discount(depthDb: i32): void {
    const range = BACKGROUND_DB - FOREGROUND_DB;
    const share = Math.min(Math.max(depthDb - FOREGROUND_DB, 0), range);
    this.staying[BLANK] = quotient(this.staying[BLANK] * (range - share), range);
    this.reward -= quotient(BACKGROUND_PHONE_COST * share, range);
  }

  /** For the first step of a phone, as the grammar has it. */
  entering(stressed: i32): i32 {
    return this.staying[stressed & PHONE_MASK] + this.reward;
  }
}
