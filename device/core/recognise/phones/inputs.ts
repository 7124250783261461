// What the phone network hears: levels against each band's recent mean, and that mean against the recent peak.
// So neither the gain nor the depth of a silence matters.
import { GAIN_BANDS } from "../../dsp/bands.ts";
import { clampInt } from "../../dsp/math.ts";
import { floatToBits, type i32, quotient } from "../../intrinsics.ts";

/** Under 100 Hz there is only rumble. */
const FIRST_BAND = 2;
const HEARD_BANDS: i32 = GAIN_BANDS - FIRST_BAND;
/** The peak is that of the bands from 250 Hz up. */
const FIRST_PEAK_BAND = 3;
/** Each half of a step, the means, and how far the peak rose. An input counts three quarters of a decibel. */
export const PHONE_INPUTS: i32 = 3 * HEARD_BANDS + 1;

/** A float's bits, shifted down by this, count ticks of three eighths of a decibel. The peak falls by one in a step. */
const TICK_SHIFT = 20;
/** Levels are heard from 60 dB under the peak to 18 dB over it. */
const DEPTH_TICKS = 160;
const HEIGHT_TICKS = 48;
const USUAL_DEPTH_TICKS = 80;
const MEAN_BITS = 8;
/** The means follow the last 1.3 s or so. */
const MEAN_STEPS = 32;

export class PhoneInputs {
  /** Of both halves of the step. */
  private readonly levels = new Int16Array(2 * HEARD_BANDS);
  private readonly means = new Int32Array(HEARD_BANDS);
  private peak: i32 = 0;
  private steps: i32 = 0;

  forget(): void {
    this.peak = 0;
    this.steps = 0;
  }

  /** Takes the powers of the common bands as half 0 or 1 of a step. */
  hear(powers: Float32Array, half: i32): void {
    for (let band = 0; band < HEARD_BANDS; band++)
      this.levels[half * HEARD_BANDS + band] = floatToBits(powers[FIRST_BAND + band]) >> TICK_SHIFT;
  }

  /** Makes up a half past the end of the audio, in which the sound dies away. */
  fade(half: i32): void {
    const levels = this.levels;
    for (let band = 0; band < HEARD_BANDS; band++)
      levels[half * HEARD_BANDS + band] = Math.min(
        levels[(1 - half) * HEARD_BANDS + band],
        Math.min(this.means[band] >> MEAN_BITS, this.peak - USUAL_DEPTH_TICKS),
      );
  }

  /** Ends the step, and writes its inputs from `at` on. */
  write(inputs: Int8Array, at: i32): void {
    const levels = this.levels;
    let peak = this.peak - 1;
    for (let band = FIRST_PEAK_BAND; band < HEARD_BANDS; band++)
      peak = Math.max(peak, Math.max(levels[band], levels[HEARD_BANDS + band]));
    inputs[at + 3 * HEARD_BANDS] = this.steps === 0 ? 0 : Math.min(peak - this.peak, DEPTH_TICKS) >> 1;
    this.peak = peak;
    this.steps = Math.min(this.steps + 1, MEAN_STEPS);

    const least = peak - DEPTH_TICKS;
    const most = peak + HEIGHT_TICKS;
    for (let band = 0; band < HEARD_BANDS; band++) {
      const first = clampInt(levels[band], least, most);
      const second = clampInt(levels[HEARD_BANDS + band], least, most);
      const before = clampInt(this.means[band], least << MEAN_BITS, most << MEAN_BITS);
      this.means[band] = before + quotient(((first + second) << (MEAN_BITS - 1)) - before, this.steps);
      const mean = this.means[band] >> MEAN_BITS;
      inputs[at + band] = (first - mean) >> 1;
      inputs[at + HEARD_BANDS + band] = (second - mean) >> 1;
      inputs[at + 2 * HEARD_BANDS + band] = (mean - peak + USUAL_DEPTH_TICKS) >> 1;
    }
  }
}
