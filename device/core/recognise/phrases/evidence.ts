// What a step is worth to a hypothesis. It loses by as much as its phone lies under the likeliest output, and gains for
// each new phone by how rare that is. So a score is about the logarithm of the odds that a phrase was said rather than
// other speech, and a phrase that is long or unusual may be heard less clearly than a short or a common one.
import { type i32, quotient } from "../../intrinsics.ts";
import { BLANK, PHONE_OUTPUTS } from "../phones/list.ts";
import { WHOLE_SHARE } from "./loudness.ts";
import {
  BACKGROUND_PHONE_COST,
  COMMAND_PHONE_GAIN,
  COMMAND_RARITY_WEIGHT,
  DEAREST_STEP,
  DOUBT_WEIGHT,
  WAKE_RARITY_WEIGHT,
} from "./tuning.ts";
import { PHRASES_RARITY, PHRASES_TUNING } from "./weights.ts";

/** About the mean rarity of the phones that are said. */
const USUAL_RARITY = 54;

export class Evidence {
  /** For the blank, and for a phone that goes on. */
  readonly staying = new Int16Array(PHONE_OUTPUTS);
  /** For the first step of a phone, and the most of those. */
  readonly entering = new Int16Array(PHONE_OUTPUTS);
  bestEntering: i32 = 0;
  private top: i32 = 0;

  /** Takes the network's step that begins at `at`, and weighs it for wake phrases. */
  hear(scores: Int16Array, at: i32): void {
    let top: i32 = scores[at];
    for (let i = 1; i < PHONE_OUTPUTS; i++) top = Math.max(top, scores[at + i]);
    for (let i = 0; i < PHONE_OUTPUTS; i++)
      this.staying[i] = Math.max(scores[at + i] - top, -PHRASES_TUNING[DEAREST_STEP]);
    this.top = top;
    this.reward(PHRASES_TUNING[WAKE_RARITY_WEIGHT], 0);
  }

  /** Weighs the same step for commands. It may be someone else's speech, as Loudness's two shares say. */
  weighForCommands(share: i32, syllableShare: i32): void {
    const doubt = quotient(-this.top * PHRASES_TUNING[DOUBT_WEIGHT] * share, 16 * WHOLE_SHARE);
    this.staying[BLANK] = quotient(this.staying[BLANK] * share, WHOLE_SHARE);
    for (let i = 0; i < PHONE_OUTPUTS; i++) this.staying[i] -= doubt;
    const cost = quotient(PHRASES_TUNING[BACKGROUND_PHONE_COST] * (WHOLE_SHARE - syllableShare), WHOLE_SHARE);
    const weight: i32 = PHRASES_TUNING[COMMAND_RARITY_WEIGHT];
    this.reward(weight, PHRASES_TUNING[COMMAND_PHONE_GAIN] - ((weight * USUAL_RARITY) >> 4) - cost);
  }

  private reward(rarityWeight: i32, gain: i32): void {
    this.bestEntering = -PHRASES_TUNING[DEAREST_STEP];
    for (let i = BLANK + 1; i < PHONE_OUTPUTS; i++) {
      this.entering[i] = this.staying[i] + ((rarityWeight * PHRASES_RARITY[i]) >> 4) + gain;
      this.bestEntering = Math.max(this.bestEntering, this.entering[i]);
    }
  }
}
