import type { f32, i32 } from "../intrinsics.ts";
import { SINC_REACH, windowedSinc } from "./sinc.ts";

/** The outputs whose kernel reaches into the last block. A block has at least this many. */
const SEAM_OUTPUTS = 2 * SINC_REACH;

/** Divides the sample rate by a whole factor, with linear phase and a delay of SINC_REACH output samples. */
export class Decimator {
  readonly output: Float32Array;
  private readonly factor: i32;
  private readonly outputCount: i32;
  /** The kernel from its centre outwards. */
  private readonly taps: Float32Array;
  /** A kernel's length of past input, then as much of the current block. The rest is read where it lies. */
  private readonly seam: Float32Array;

  constructor(factor: i32, outputCount: i32) {
    this.factor = factor;
    this.outputCount = outputCount;
    this.output = new Float32Array(outputCount);
    this.taps = new Float32Array(SINC_REACH * factor);
    this.seam = new Float32Array(2 * SEAM_OUTPUTS * factor);
    for (let k = 0; k < SINC_REACH * factor; k++) this.taps[k] = windowedSinc(k / factor) / factor;
  }

  /** Takes `factor · outputCount` samples. `outputCount` must be even. */
  push(input: Float32Array): void {
    const seam = this.seam;
    const past = SEAM_OUTPUTS * this.factor;
    const rest = this.outputCount * this.factor - past;
    for (let i = 0; i < past; i++) seam[past + i] = input[i];
    this.filter(seam, 0, SEAM_OUTPUTS);
    this.filter(input, SEAM_OUTPUTS, this.outputCount - SEAM_OUTPUTS);
    for (let i = 0; i < past; i++) seam[i] = input[rest + i];
  }

  /**
   * Writes `count` outputs from `first` on, with the kernel of the first over the start of `x`.
   * @noinline
   */
  private filter(x: Float32Array, first: i32, count: i32): void {
    if (this.factor === 2) this.halve(x, first, count);
    else this.divide(x, first, count);
  }

  /** Every other tap of a half-band kernel is zero, and the rest fit in registers. Two outputs share most loads. */
  private halve(x: Float32Array, first: i32, count: i32): void {
    const output = this.output;
    const tap1 = this.taps[1];
    const tap3 = this.taps[3];
    const tap5 = this.taps[5];
    const tap7 = this.taps[7];
    const tap9 = this.taps[9];
    const tap11 = this.taps[11];
    for (let n = 0; n < count; n += 2) {
      const at = 2 * n;
      const even =
        0.5 * x[at + 12] +
        tap1 * (x[at + 11] + x[at + 13]) +
        tap3 * (x[at + 9] + x[at + 15]) +
        tap5 * (x[at + 7] + x[at + 17]) +
        tap7 * (x[at + 5] + x[at + 19]) +
        tap9 * (x[at + 3] + x[at + 21]) +
        tap11 * (x[at + 1] + x[at + 23]);
      const odd =
        0.5 * x[at + 14] +
        tap1 * (x[at + 13] + x[at + 15]) +
        tap3 * (x[at + 11] + x[at + 17]) +
        tap5 * (x[at + 9] + x[at + 19]) +
        tap7 * (x[at + 7] + x[at + 21]) +
        tap9 * (x[at + 5] + x[at + 23]) +
        tap11 * (x[at + 3] + x[at + 25]);
      output[first + n] = even;
      output[first + n + 1] = odd;
    }
  }

  private divide(x: Float32Array, first: i32, count: i32): void {
    const taps = this.taps;
    const reach = SINC_REACH * this.factor;
    for (let n = 0; n < count; n++) {
      const centre = n * this.factor + reach;
      let sum: f32 = taps[0] * x[centre];
      for (let k = 1; k < reach; k++) sum += taps[k] * (x[centre - k] + x[centre + k]);
      this.output[first + n] = sum;
    }
  }
}
