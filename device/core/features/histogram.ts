// Equation 1 of Weaver et al. and of Karpov et al.: the entropy of the histogram of 25 ms of samples.
// All that is done for each sample is in integers, as a float operation is dear on a chip with no FPU.
import { log2, round } from "../dsp/math.ts";
import { NARROW_HOP } from "../frames.ts";
import { type f32, type i32, tabulate } from "../intrinsics.ts";
import { WEIGHTED_ONE } from "./weighting.ts";

const WINDOW_SAMPLES = 200;
/** One pass through all the bins is one pass through the 32-bit integers, so overflow does the wrapping. */
const TURN = 4294967296.0;
const STEPS_PER_BIT = 4096;
/** Brings the gains into 16 signed bits. */
const GAIN_OFFSET = 32768;

function weightAt(n: i32): i32 {
  return round(STEPS_PER_BIT * n * log2(Math.max(n, 1)));
}

function gainAt(n: i32): i32 {
  return weightAt(n + 1) - weightAt(n) - GAIN_OFFSET;
}

/** What n·log₂(n) gains as n grows by one. That takes half the flash cache that the values would. */
const GAINS = tabulate(Int16Array, WINDOW_SAMPLES, gainAt);

export class Histogram {
  private readonly bins: i32;
  private readonly turnPerBinStep: f32;
  private readonly halfBin: i32;
  private readonly wholeWeight: i32 = weightAt(WINDOW_SAMPLES) - WINDOW_SAMPLES * GAIN_OFFSET;
  /** A ring. The order of the samples does not matter. */
  private readonly window = new Int32Array(WINDOW_SAMPLES);
  private oldest: i32 = 0;
  private readonly counts: Uint8Array;

  constructor(bins: i32) {
    this.bins = bins;
    this.turnPerBinStep = TURN / (bins * WEIGHTED_ONE);
    this.halfBin = round((0.5 * TURN) / bins);
    this.counts = new Uint8Array(bins);
  }

  /** Takes samples in units of 1/WEIGHTED_ONE. */
  push(weighted: Int32Array): void {
    const window = this.window;
    let at = this.oldest;
    for (let i = 0; i < NARROW_HOP; i++) {
      window[at] = weighted[i];
      at = at === WINDOW_SAMPLES - 1 ? 0 : at + 1;
    }
    this.oldest = at;
  }

  /**
   * In bits, with one bin centred on zero. Samples beyond the outer bins wrap around: piled up in
   * those two, they would make the loudest frames look like the quietest.
   */
  entropy(binsPerUnit: f32): f32 {
    const window = this.window;
    const counts = this.counts;
    const bins = this.bins;
    const halfBin = this.halfBin;
    const turnPerStep = round(binsPerUnit * this.turnPerBinStep);
    // With p = n / S, −Σ p·log p is (S·log S − Σ n·log n) / S.
    let sum = this.wholeWeight;
    for (let i = 0; i < WINDOW_SAMPLES; i++) {
      const turn = ((window[i] * turnPerStep + halfBin) >> 16) & 0xffff;
      const bin = (turn * bins) >> 16;
      const count = counts[bin];
      sum -= GAINS[count];
      counts[bin] = count + 1;
    }
    counts.fill(0, 0, bins);
    return sum * (1 / (WINDOW_SAMPLES * STEPS_PER_BIT));
  }
}
