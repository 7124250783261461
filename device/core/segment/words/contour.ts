// The entropy profile of Karpov et al., equations 1 and 2, for the last few seconds.
//
// The paper scales a whole recording to its peak before it counts samples into bins. A stream has no known
// peak, so each frame is counted at a scale that suits it, and the logarithm of its bins' width is added.
// That is the entropy on one common, fine scale, up to a constant that equation 5 ignores.
import { clampInt, dbToPower, log2, round } from "../../dsp/math.ts";
import { Histogram } from "../../features/histogram.ts";
import type { f32, i32 } from "../../intrinsics.ts";

/** A step is half a decibel of level, and any 16-bit signal fits in a byte. */
export const STEPS_PER_BIT = 12;
/** Digital silence, and anything fainter than the rounding of a sample, is step 0. */
const LEAST_BITS = -2;
const BINS = 32;
const BINS_PER_DEVIATION = 4.0;
/** The window and the smoothing centre the newest value on the frame of this age. */
const LAG_FRAMES = 2;

export class EntropyContour {
  private readonly histogram = new Histogram(BINS);
  private readonly ring: Uint8Array;
  private readonly frames: i32;
  private newest: i32 = 0;
  /** The two frames before the newest. */
  private power1: f32 = 0;
  private power2: f32 = 0;
  private bits1: f32 = 0;
  private bits2: f32 = 0;

  constructor(frames: i32) {
    this.frames = frames;
    this.ring = new Uint8Array(frames);
  }

  push(weighted: Int32Array, energyDb: f32): void {
    // The 25 ms window holds two and a half frames.
    const power = dbToPower(energyDb);
    const binsPerUnit = BINS_PER_DEVIATION / Math.sqrt(0.4 * (power + this.power1) + 0.2 * this.power2);
    this.histogram.push(weighted);
    const entropy = this.histogram.entropy(binsPerUnit);
    const bits = entropy - log2(binsPerUnit);

    this.newest = (this.newest + 1) % this.frames;
    const smoothed = 0.5 * this.bits1 + 0.25 * (bits + this.bits2);
    this.ring[this.newest] = clampInt(round((smoothed - LEAST_BITS) * STEPS_PER_BIT), 0, 255);
    this.power2 = this.power1;
    this.power1 = power;
    this.bits2 = this.bits1;
    this.bits1 = bits;
  }

  /** In steps. Ages beyond either end give the value at that end. */
  at(age: i32): i32 {
    const index = this.newest - clampInt(age - LAG_FRAMES, 0, this.frames - 1);
    return this.ring[index < 0 ? index + this.frames : index];
  }
}
