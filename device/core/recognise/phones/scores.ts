import { exp2, round } from "../../dsp/math.ts";
import { type i32, quotient, tabulate } from "../../intrinsics.ts";
import { RESIDUAL_ONE } from "../../nn/residual.ts";
import { PHONE_OUTPUTS } from "./list.ts";

/** A score is a natural logarithm of a probability, times this. */
export const SCORE_PER_NAT = 16;
export const LEAST_SCORE: i32 = -32 * SCORE_PER_NAT;

const LOG2_E = 1.44269504088896;
const SHARE_BITS = 12;
/** Past nine nats, a share rounds to nothing. */
const SHARES: i32 = 9 * SCORE_PER_NAT;

function shareAt(gap: i32): i32 {
  return round((1 << SHARE_BITS) * exp2((-LOG2_E * gap) / SCORE_PER_NAT));
}

const PHONES_SHARES = tabulate(Int16Array, SHARES, shareAt);

/** The logarithm of the softmax of the step that begins at `at`. */
export function scoreStep(logits: Int16Array, scores: Int16Array, at: i32): void {
  let best: i32 = logits[at];
  for (let i = at; i < at + PHONE_OUTPUTS; i++) best = Math.max(best, logits[i]);
  let sum = 0;
  for (let i = at; i < at + PHONE_OUTPUTS; i++) {
    const gap = quotient((best - logits[i]) * SCORE_PER_NAT + (RESIDUAL_ONE >> 1), RESIDUAL_ONE);
    scores[i] = -gap;
    if (gap < SHARES) sum += PHONES_SHARES[gap];
  }
  // The best one's own gap under certainty is the one whose share is nearest to 1 / sum.
  let doubt = 0;
  while (sum * (PHONES_SHARES[doubt] + PHONES_SHARES[doubt + 1]) > 2 << (2 * SHARE_BITS)) doubt++;
  for (let i = at; i < at + PHONE_OUTPUTS; i++) scores[i] = Math.max(scores[i] - doubt, LEAST_SCORE);
}
