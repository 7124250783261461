import type { f32, i32 } from "../intrinsics.ts";
import { SINC_REACH, windowedSinc } from "./sinc.ts";

/** Divides the sample rate by a whole factor, with linear phase and a delay of SINC_REACH output samples. */
export class Decimator {
  readonly output: Float32Array;
  private readonly factor: i32;
  private readonly outputCount: i32;
  /** The kernel from its centre outwards. */
  private readonly taps: Float32Array;
  /** A kernel's length of past input, then the current block. */
  private readonly line: Float32Array;

  constructor(factor: i32, outputCount: i32) {
    this.factor = factor;
    this.outputCount = outputCount;
    this.output = new Float32Array(outputCount);
    this.taps = new Float32Array(SINC_REACH * factor);
    this.line = new Float32Array((2 * SINC_REACH + outputCount) * factor);
    for (let k = 0; k < SINC_REACH * factor; k++) this.taps[k] = windowedSinc(k / factor) / factor;
  }

  /** Takes `factor · outputCount` samples, an even number. */
  push(input: Float32Array): void {
    const line = this.line;
    const past = 2 * SINC_REACH * this.factor;
    const count = this.outputCount * this.factor;
    line.copyWithin(0, count, count + past);
    for (let i = 0; i < count; i += 2) {
      line[past + i] = input[i];
      line[past + i + 1] = input[i + 1];
    }
    if (this.factor === 2) this.halve();
    else this.divide();
  }

  /** Every other tap of a half-band kernel is zero, and the rest fit in registers. */
  private halve(): void {
    const x = this.line;
    const output = this.output;
    const count = this.outputCount;
    const tap1 = this.taps[1];
    const tap3 = this.taps[3];
    const tap5 = this.taps[5];
    const tap7 = this.taps[7];
    const tap9 = this.taps[9];
    const tap11 = this.taps[11];
    for (let n = 0; n < count; n++) {
      output[n] =
        0.5 * x[2 * n + 12] +
        tap1 * (x[2 * n + 11] + x[2 * n + 13]) +
        tap3 * (x[2 * n + 9] + x[2 * n + 15]) +
        tap5 * (x[2 * n + 7] + x[2 * n + 17]) +
        tap7 * (x[2 * n + 5] + x[2 * n + 19]) +
        tap9 * (x[2 * n + 3] + x[2 * n + 21]) +
        tap11 * (x[2 * n + 1] + x[2 * n + 23]);
    }
  }

  private divide(): void {
    const x = this.line;
    const taps = this.taps;
    const reach = SINC_REACH * this.factor;
    for (let n = 0; n < this.outputCount; n++) {
      const centre = n * this.factor + reach;
      let sum: f32 = taps[0] * x[centre];
      for (let k = 1; k < reach; k++) sum += taps[k] * (x[centre - k] + x[centre + k]);
      this.output[n] = sum;
    }
  }
}
