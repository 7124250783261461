// Equation 1 of Weaver et al. and of Karpov et al.: the entropy of the histogram of 25 ms of samples.
import { log2 } from "../dsp/math.ts";
import { NARROW_HOP } from "../frames.ts";
import { type f32, type i32, toInt } from "../intrinsics.ts";

const WINDOW_SAMPLES = 200;
const KEPT_SAMPLES = WINDOW_SAMPLES - NARROW_HOP;
/** Counts under this have their n·log₂(n) in a table. No more than six bins can hold more. */
const TABLED_COUNTS = 32;
/** Makes every position that fits positive, so that truncation rounds down. A float still resolves 1/128 bin here. */
const CENTRE_BIN = 65536.5;

export class Histogram {
  private readonly bins: i32;
  private readonly window = new Float32Array(WINDOW_SAMPLES);
  private readonly counts: Uint8Array;
  private readonly weights = new Float32Array(TABLED_COUNTS);

  constructor(bins: i32) {
    this.bins = bins;
    this.counts = new Uint8Array(bins);
    for (let n = 2; n < TABLED_COUNTS; n++) this.weights[n] = n * log2(n);
  }

  push(frame: Float32Array): void {
    const window = this.window;
    window.copyWithin(0, NARROW_HOP, WINDOW_SAMPLES);
    for (let i = 0; i < NARROW_HOP; i++) window[KEPT_SAMPLES + i] = frame[i];
  }

  /**
   * In bits, with one bin centred on zero. Samples beyond the outer bins wrap around: piled up in
   * those two, they would make the loudest frames look like the quietest.
   */
  entropy(binsPerUnit: f32): f32 {
    const window = this.window;
    const counts = this.counts;
    const weights = this.weights;
    const bins = this.bins;
    for (let i = 0; i < WINDOW_SAMPLES; i++) {
      const bin = (toInt(window[i] * binsPerUnit + CENTRE_BIN) & 0x7fffffff) % bins;
      counts[bin] += 1;
    }
    // With p = n / S, −Σ p·log p is log S − (Σ n·log n) / S.
    let sum: f32 = 0;
    for (let bin = 0; bin < bins; bin++) {
      const n = counts[bin];
      sum += n < TABLED_COUNTS ? weights[n] : n * log2(n);
    }
    counts.fill(0, 0, bins);
    return Math.max(log2(WINDOW_SAMPLES) - sum * (1 / WINDOW_SAMPLES), 0);
  }
}
