// The entropy profile of Weaver et al., section II.A.
//
// The paper scales the histogram to a whole recording. A stream has no known peak, so here a bin's width
// follows the noise floor. The background then fills the same few bins at any gain, and speech spreads
// over more of them, by one bit for each 6 dB, until it fills them all.
import { dbToPower } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { Histogram } from "./histogram.ts";

/** Bins to one standard deviation of a noise at the floor: the fewest at which entropy still follows level. */
const BINS_PER_FLOOR = 0.5;

export class EntropyProfile {
  private readonly histogram: Histogram;

  constructor(bins: i32) {
    this.histogram = new Histogram(bins);
  }

  /** Takes every frame. */
  push(weighted: Int32Array): void {
    this.histogram.push(weighted);
  }

  /** Of the latest 25 ms, in bits: 0 in digital silence, about 1.4 in steady noise, under log₂(bins). */
  entropy(floorDb: f32): f32 {
    return this.histogram.entropy(BINS_PER_FLOOR * dbToPower(-0.5 * floorDb));
  }
}
