import { NARROW_HOP } from "../frames.ts";
import type { i32 } from "../intrinsics.ts";
import { Decimator } from "../dsp/decimator.ts";
import { cosTurns } from "../dsp/math.ts";
import { type Transform, TRANSFORM_BINS, TRANSFORM_SIZE } from "../dsp/transform.ts";

export const SPECTROGRAM_RATE = 4000;
export const SPECTROGRAM_BINS = TRANSFORM_BINS;
export const SPECTROGRAM_BIN_HZ = SPECTROGRAM_RATE / TRANSFORM_SIZE;
const HOP = NARROW_HOP >> 1;

/** Narrow-band columns of 0 to 2 kHz, where a short transform at 4 kHz resolves a voice's harmonics. */
export class Spectrogram {
  /** The latest column. */
  readonly power = new Float32Array(SPECTROGRAM_BINS);
  private readonly windowSamples: i32;
  private readonly window: Float32Array;
  private readonly recent: Float32Array;
  private readonly decimator = new Decimator(2, HOP);
  private readonly shared: Transform;
  private readonly imaginary = new Float32Array(SPECTROGRAM_BINS);

  /** `windowSamples` is the Hann window's length at 4 kHz, from 40 to 256. */
  constructor(windowSamples: i32, shared: Transform) {
    this.shared = shared;
    this.windowSamples = windowSamples;
    this.window = new Float32Array(windowSamples);
    this.recent = new Float32Array(windowSamples);
    for (let i = 0; i < windowSamples; i++) this.window[i] = 0.5 - 0.5 * cosTurns((i + 0.5) / windowSamples);
  }

  /** Takes each frame of the 8 kHz signal. */
  push(narrow: Float32Array): void {
    const recent = this.recent;
    const kept = this.windowSamples - HOP;
    const fresh = this.decimator.output;
    this.decimator.push(narrow);
    recent.copyWithin(0, HOP, this.windowSamples);
    for (let i = 0; i < HOP; i++) recent[kept + i] = fresh[i];
  }

  /** Computes the column whose window ends at the newest sample. */
  transform(): void {
    const windowed = this.shared.input;
    const window = this.window;
    const recent = this.recent;
    const count = this.windowSamples;
    const power = this.power;
    const imaginary = this.imaginary;
    for (let i = 0; i < count; i++) windowed[i] = window[i] * recent[i];
    windowed.fill(0, count, TRANSFORM_SIZE);
    this.shared.fft.transform(windowed, power, imaginary);
    for (let k = 0; k < SPECTROGRAM_BINS; k++) power[k] = power[k] * power[k] + imaginary[k] * imaginary[k];
  }
}
