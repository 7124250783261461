// How well a series of harmonics explains one column of the enhanced image.
//
// The paper calls finding the lines' orders simple and gives no rule. In noise it is where octave errors come
// from, so each F0 that the lines suggest is checked against the image itself, faint lines included.
import { type f32, type i32, toInt } from "../../intrinsics.ts";
import { BIN_HZ, BINS, DOTS_PER_DB } from "./sub-image.ts";

/** Higher orders blur into one another as soon as the pitch moves. */
const COUNTED_ORDERS = 14;
/** Order n weighs √(d / (d + n − 1)): the low lines are the surest, and this favours no F0 for having more. */
const ORDER_DAMPING = 1.0;
/** A line half-way between two harmonics says that F0 is too high. */
const STRAY_WEIGHT = 1.8;
/** A valley there says little, as the filter digs one on both sides of any line. */
const VALLEY_WEIGHT = 0.1;
/** In dots. What each harmonic must show to count in favour, so that a low F0 cannot gather noise. */
const LINE_COST = 3;

export class Salience {
  private readonly weights = new Float32Array(COUNTED_ORDERS);

  constructor() {
    for (let k = 0; k < COUNTED_ORDERS; k++)
      this.weights[k] = Math.sqrt(ORDER_DAMPING / (ORDER_DAMPING + k)) / DOTS_PER_DB;
  }

  /**
   * The contrast at each multiple of `hz` less that half-way between, summed in dB. Noise gives under 0 on average.
   * Twice the true F0 loses by the lines in its valleys, and half of it by the lines that it lacks.
   */
  measure(dots: Int8Array, frame: i32, hz: f32): f32 {
    const weights = this.weights;
    const column = frame * BINS;
    const spacing = hz * (1 / BIN_HZ);
    const halfSpacing = 0.5 * spacing;
    let crest = spacing + 0.5;
    let sum: f32 = 0;
    for (let k = 0; k < COUNTED_ORDERS && crest < BINS && crest > 1; k++) {
      const line: i32 = dots[column + toInt(crest)];
      const valley: i32 = dots[column + toInt(crest - halfSpacing)];
      sum += weights[k] * (line - (valley > 0 ? STRAY_WEIGHT : VALLEY_WEIGHT) * valley - LINE_COST);
      crest += spacing;
    }
    return sum;
  }
}
