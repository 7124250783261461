import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** The newest frame of a signal, with some of its past in front of it. */
export class TappedLine {
  /** The newest frame starts at index `past`; index 0 starts the same frame delayed by `past` samples. */
  readonly samples: Float32Array;
  readonly past: i32;

  constructor(past: i32) {
    this.past = past;
    this.samples = new Float32Array(past + NARROW_HOP);
  }

  push(frame: Float32Array): void {
    const samples = this.samples;
    const past = this.past;
    samples.copyWithin(0, NARROW_HOP, NARROW_HOP + past);
    for (let i = 0; i < NARROW_HOP; i++) samples[past + i] = frame[i];
  }

  /** Filters the newest frame with at most `past` + 1 taps. Eight outputs at a time share their loads. */
  convolve(taps: Float32Array, tapCount: i32, output: Float32Array): void {
    const samples = this.samples;
    for (let i = 0; i < NARROW_HOP; i += 8) {
      const at = this.past + i;
      let x1 = samples[at + 1];
      let x2 = samples[at + 2];
      let x3 = samples[at + 3];
      let x4 = samples[at + 4];
      let x5 = samples[at + 5];
      let x6 = samples[at + 6];
      let x7 = samples[at + 7];
      let sum0: f32 = 0;
      let sum1: f32 = 0;
      let sum2: f32 = 0;
      let sum3: f32 = 0;
      let sum4: f32 = 0;
      let sum5: f32 = 0;
      let sum6: f32 = 0;
      let sum7: f32 = 0;
      for (let k = 0; k < tapCount; k++) {
        const tap = taps[k];
        const x0 = samples[at - k];
        sum0 += tap * x0;
        sum1 += tap * x1;
        sum2 += tap * x2;
        sum3 += tap * x3;
        sum4 += tap * x4;
        sum5 += tap * x5;
        sum6 += tap * x6;
        sum7 += tap * x7;
        x7 = x6;
        x6 = x5;
        x5 = x4;
        x4 = x3;
        x3 = x2;
        x2 = x1;
        x1 = x0;
      }
      output[i] = sum0;
      output[i + 1] = sum1;
      output[i + 2] = sum2;
      output[i + 3] = sum3;
      output[i + 4] = sum4;
      output[i + 5] = sum5;
      output[i + 6] = sum6;
      output[i + 7] = sum7;
    }
  }
}
