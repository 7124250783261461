// What a step is worth to a hypothesis. It loses by as much as its phone lies under the likeliest output, and gains for
// each new phone by how rare that is. So a score is about the logarithm of the odds that a phrase was said rather than
// other speech, and a phrase that is long or unusual may be heard less clearly than a short or a common one.
import { type i32, quotient } from "../../intrinsics.ts";
import { BLANK, PHONE_OUTPUTS } from "../phones/list.ts";
import { WHOLE_SHARE } from "./loudness.ts";
import { PHRASES_RARITY } from "./rarity.ts";

// Scores, like the network's, count sixteenths of a natural logarithm. Weights count sixteenths too.
/** No one step may cost more. */
const DEAREST_STEP = 200;
/** Phones are not drawn by chance, so a phrase is likelier than their rarities make it. */
const WAKE_RARITY_WEIGHT = 13;
/** Commands vie with each other too, and a rare one must not win for that alone. So part of their gain is the same for all. */
const COMMAND_RARITY_WEIGHT = 9;
const COMMAND_PHONE_GAIN = 19;
/** In noise the network is unsure, and any short word lies near its likeliest path. So that path's own doubt counts too. */
const DOUBT_WEIGHT = 12;
/** What a phone costs a command where the step is not the talker's. */
const BACKGROUND_PHONE_COST = 80;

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
    for (let i = 0; i < PHONE_OUTPUTS; i++) this.staying[i] = Math.max(scores[at + i] - top, -DEAREST_STEP);
    this.top = top;
    this.reward(WAKE_RARITY_WEIGHT, 0);
  }

  /** Weighs the same step for commands. It may be someone else's speech, as Loudness's two shares say. */
  weighForCommands(share: i32, syllableShare: i32): void {
    const doubt = quotient(-this.top * DOUBT_WEIGHT * share, 16 * WHOLE_SHARE);
    this.staying[BLANK] = quotient(this.staying[BLANK] * share, WHOLE_SHARE);
    for (let i = 0; i < PHONE_OUTPUTS; i++) this.staying[i] -= doubt;
    const cost = quotient(BACKGROUND_PHONE_COST * (WHOLE_SHARE - syllableShare), WHOLE_SHARE);
    this.reward(COMMAND_RARITY_WEIGHT, COMMAND_PHONE_GAIN - cost);
  }

  private reward(rarityWeight: i32, gain: i32): void {
    this.bestEntering = -DEAREST_STEP;
    for (let i = BLANK + 1; i < PHONE_OUTPUTS; i++) {
      this.entering[i] = this.staying[i] + ((rarityWeight * PHRASES_RARITY[i]) >> 4) + gain;
      this.bestEntering = Math.max(this.bestEntering, this.entering[i]);
    }
  }
}
