// How well a series of harmonics explains one column of the enhanced image.
//
// The paper calls finding the lines' orders simple and gives no rule. In noise it is where octave errors come
// from, so each F0 that the lines suggest is checked against the image itself, faint lines included.
import { type f32, type i32, toInt } from "../intrinsics.ts";
import { BIN_HZ, BINS, DOTS_PER_DB } from "./sub-image.ts";

/** Higher orders blur into one another as soon as the pitch moves. */
const MAX_ORDER = 14;
const ORDER_DAMPING = 3.0;
const VALLEY_WEIGHT = 0.7;

export class Salience {
  private readonly weights = new Float32Array(MAX_ORDER);

  constructor() {
    for (let k = 0; k < MAX_ORDER; k++)
      this.weights[k] = Math.sqrt(ORDER_DAMPING / (ORDER_DAMPING + k)) / DOTS_PER_DB;
  }

  /**
   * The contrast at each multiple of `hz` less that half-way between, summed in dB. Noise gives 0 on average.
   * Twice the true F0 loses by the lines in its valleys, and half of it by the valleys among its lines.
   */
  measure(dots: Int8Array, frame: i32, hz: f32): f32 {
    const weights = this.weights;
    const column = frame * BINS;
    const spacing = hz * (1 / BIN_HZ);
    const halfSpacing = 0.5 * spacing;
    let crest = spacing + 0.5;
    let sum: f32 = 0;
    for (let k = 0; k < MAX_ORDER && crest < BINS && crest > 1; k++) {
      sum +=
        weights[k] *
        (dots[column + toInt(crest)] - VALLEY_WEIGHT * dots[column + toInt(crest - halfSpacing)]);
      crest += spacing;
    }
    return sum;
  }
}
