import type { f32, i32 } from "../intrinsics.ts";
import { cosTurns, sinTurns } from "./math.ts";

/** Far below one bit of a sample, and far above the denormal numbers that are slow on some processors. */
const DENORMAL_GUARD = 1e-12;
const BUTTERWORTH_DAMPING = 0.707106781;

/** A second-order section, (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²), in transposed direct form II. */
export class Biquad {
  private b0: f32;
  private b1: f32;
  private b2: f32;
  private a1: f32;
  private a2: f32;
  private state1: f32 = 0;
  private state2: f32 = 0;

  constructor(b0: f32, b1: f32, b2: f32, a1: f32, a2: f32) {
    this.b0 = b0;
    this.b1 = b1;
    this.b2 = b2;
    this.a1 = a1;
    this.a2 = a2;
  }

  /** Makes it a Butterworth high-pass. */
  setHighPass(cutoffHz: f32, sampleRate: f32): void {
    const cosine = cosTurns(cutoffHz / sampleRate);
    const alpha = BUTTERWORTH_DAMPING * sinTurns(cutoffHz / sampleRate);
    this.b0 = (0.5 * (1 + cosine)) / (1 + alpha);
    this.b1 = -2 * this.b0;
    this.b2 = this.b0;
    this.a1 = (-2 * cosine) / (1 + alpha);
    this.a2 = (1 - alpha) / (1 + alpha);
  }

  /** `output` may be `input`. */
  filter(input: Float32Array, output: Float32Array, count: i32): void {
    const b0 = this.b0;
    const b1 = this.b1;
    const b2 = this.b2;
    const a1 = this.a1;
    const a2 = this.a2;
    let state1 = this.state1 + DENORMAL_GUARD;
    let state2 = this.state2;
    for (let i = 0; i < count; i++) {
      const x = input[i];
      const y = b0 * x + state1;
      state1 = b1 * x - a1 * y + state2;
      state2 = b2 * x - a2 * y;
      output[i] = y;
    }
    this.state1 = state1;
    this.state2 = state2;
  }
}
