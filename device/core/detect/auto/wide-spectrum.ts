import { Biquad } from "../../dsp/biquad.ts";
import { cosTurns } from "../../dsp/math.ts";
import { type Transform, TRANSFORM_BINS, TRANSFORM_SIZE } from "../../dsp/transform.ts";
import { WIDE_HOP, WIDE_RATE } from "../../frames.ts";

/** A 20 ms window, whose end is folded onto its start to fit a transform of 16 ms. */
const WINDOW = 2 * WIDE_HOP;
const UNFOLDED = TRANSFORM_SIZE - WIDE_HOP;
/** The power in one bin of a little more than the rounding of 16-bit samples. */
export const BIN_FLOOR_POWER = 16;
/** Keeps rumble, hum and a start-up pop from leaking into the lowest bands. */
const HIGH_PASS_HZ = 110;

/** The window and the transform, which the microphones share. */
export class WideTransform {
  /** The Hann window's rising half. */
  readonly rise = new Float32Array(WIDE_HOP);
  readonly shared: Transform;

  constructor(shared: Transform) {
    this.shared = shared;
    for (let i = 0; i < WIDE_HOP; i++) this.rise[i] = 0.5 - 0.5 * cosTurns((i + 0.5) / WINDOW);
  }
}

/** One microphone's spectrum up to 8 kHz, in bins of 62.5 Hz, for every frame. */
export class WideSpectrum {
  readonly re = new Float32Array(TRANSFORM_BINS);
  readonly im = new Float32Array(TRANSFORM_BINS);
  private readonly highPass = new Biquad(1, 0, 0, 0, 0);
  /** The last frame, high-passed. */
  private readonly last = new Float32Array(WIDE_HOP);

  constructor() {
    this.highPass.setHighPass(HIGH_PASS_HZ, WIDE_RATE);
  }

  push(wide: Float32Array, transform: WideTransform): void {
    const rise = transform.rise;
    const folded = transform.shared.input;
    const last = this.last;
    for (let i = 0; i < WIDE_HOP; i++) folded[i] = rise[i] * last[i];
    this.highPass.filter(wide, last, WIDE_HOP);
    for (let i = 0; i < UNFOLDED; i++) folded[WIDE_HOP + i] = rise[WIDE_HOP - 1 - i] * last[i];
    for (let i = UNFOLDED; i < WIDE_HOP; i++) folded[i - UNFOLDED] += rise[WIDE_HOP - 1 - i] * last[i];
    transform.shared.fft.transform(folded, this.re, this.im);
  }
}
