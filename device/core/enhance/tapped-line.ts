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

  /** Filters the newest frame with at most `past` + 1 taps. Four outputs at a time share their loads. */
  convolve(taps: Float32Array, tapCount: i32, output: Float32Array): void {
    const samples = this.samples;
    for (let i = 0; i < NARROW_HOP; i += 4) {
      const at = this.past + i;
      let x1 = samples[at + 1];
      let x2 = samples[at + 2];
      let x3 = samples[at + 3];
      let sum0: f32 = 0;
      let sum1: f32 = 0;
      let sum2: f32 = 0;
      let sum3: f32 = 0;
      for (let k = 0; k < tapCount; k++) {
        const tap = taps[k];
        const x0 = samples[at - k];
        sum0 += tap * x0;
        sum1 += tap * x1;
        sum2 += tap * x2;
        sum3 += tap * x3;
        x3 = x2;
        x2 = x1;
        x1 = x0;
      }
      output[i] = sum0;
      output[i + 1] = sum1;
      output[i + 2] = sum2;
      output[i + 3] = sum3;
    }
  }
}
