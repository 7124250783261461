import type { f32, i32 } from "../intrinsics.ts";
import { SINC_REACH, windowedSinc } from "./sinc.ts";

const SPAN = 2 * SINC_REACH;

/** Multiplies the sample rate by a whole factor, with linear phase and a delay of SINC_REACH input samples. */
export class Interpolator {
  readonly output: Float32Array;
  private readonly factor: i32;
  private readonly inputCount: i32;
  /** SPAN taps for each position between two input samples. */
  private readonly taps: Float32Array;
  /** SPAN past samples, then the current block. */
  private readonly line: Float32Array;

  constructor(factor: i32, inputCount: i32) {
    this.factor = factor;
    this.inputCount = inputCount;
    this.output = new Float32Array(inputCount * factor);
    this.taps = new Float32Array(SPAN * (factor - 1));
    this.line = new Float32Array(SPAN + inputCount);
    for (let phase = 1; phase < factor; phase++) {
      for (let k = 0; k < SPAN; k++) {
        this.taps[(phase - 1) * SPAN + k] = windowedSinc(k + 1 - SINC_REACH - phase / factor);
      }
    }
  }

  /** Takes `inputCount` samples, an even number, from index `from` on. */
  push(input: Float32Array, from: i32): void {
    const line = this.line;
    const taps = this.taps;
    const output = this.output;
    const factor = this.factor;
    const count = this.inputCount;
    line.copyWithin(0, count, count + SPAN);
    for (let n = 0; n < count; n++) line[SPAN + n] = input[from + n];
    for (let n = 0; n < count; n++) output[n * factor] = line[n + SINC_REACH];
    for (let phase = 1; phase < factor; phase++) {
      const first = (phase - 1) * SPAN;
      // Two outputs at a time share the loads of their taps and samples.
      for (let n = 0; n < count; n += 2) {
        let even: f32 = 0;
        let odd: f32 = 0;
        for (let k = 0; k < SPAN; k += 2) {
          even += taps[first + k] * line[n + k + 1] + taps[first + k + 1] * line[n + k + 2];
          odd += taps[first + k] * line[n + k + 2] + taps[first + k + 1] * line[n + k + 3];
        }
        output[n * factor + phase] = even;
        output[(n + 1) * factor + phase] = odd;
      }
    }
  }
}
