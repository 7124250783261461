// The grey scale of the spectrogram: each bin in decibels above its own background.
//
// The paper has no such step; it sets a threshold from each sub-image's energy. Measuring against the
// background makes one fixed threshold right at any recording level, and takes hum and other lasting tones out
// of the picture before they can hide a voice's lines.
import { powerToDb } from "../../dsp/math.ts";
import { NoiseFloor } from "../../dsp/noise-floor.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { BINS } from "./sub-image.ts";

/** The background is the least smoothed power of the last one to two spans: longer than a syllable. */
const SPAN_FRAMES = 50;
const SMOOTHING = 0.12;
/** A minimum lies under the noise's mean. This lifts it back. */
const MINIMUM_TO_MEAN = 1.56;
/** Nothing this far under the recent peak is drawn: it is the window's side lobes, echo or breath. */
const DYNAMIC_RANGE = 0.0007;
const PEAK_DECAY = 0.97;
/** Nor is anything this far under the sound in nearby bins, or the nulls of a hiss would pass for valleys. */
const MASKING = 0.05;
const MASKING_SLOPE = 0.2;
/** Rumble under this bin may be far above the speech, and does not count towards the peak. */
const FIRST_SPEECH_BIN = 10;
/** Nor does the lowest rumble count towards the level, or mask. */
const FIRST_VOICE_BIN = 4;
/** About the power that rounding to 16 bits leaves in a bin. */
const LEAST_POWER = 10.0;
/** At the start the window fills, and then the smoothing does, before a minimum means anything. */
const FILLING_FRAMES = 6;
const SETTLING_FRAMES = 12;

export class Background {
  /** The latest column's whole power above the background. */
  excessDb: f32 = 0;
  private readonly floor = new NoiseFloor(BINS, SMOOTHING, 1, SPAN_FRAMES, 1);
  private startFrames: i32 = 0;
  private peak: f32 = 0;

  /**
   * Writes a column's levels from `levelDb[offset]` on, and spoils what lies before.
   * 0 dB is no power at all, and 3 dB is the background.
   */
  measure(power: Float32Array, levelDb: Float32Array, offset: i32): void {
    this.track(power, levelDb);
    const floors = this.floor.floors;
    // A stream may open in mid-word, so the first minima are trusted only by degrees.
    const trust: f32 = this.startFrames * (1 / SPAN_FRAMES);
    const gain = MINIMUM_TO_MEAN * trust * trust;
    let excess: f32 = LEAST_POWER;
    let peak: f32 = this.peak * PEAK_DECAY + LEAST_POWER;
    let around: f32 = 0;
    for (let bin = 0; bin < BINS; bin++) {
      if (power[bin] > peak && bin >= FIRST_SPEECH_BIN) peak = power[bin];
      const above: f32 = bin < FIRST_VOICE_BIN ? 0 : Math.max(power[bin] - gain * floors[bin], 0);
      excess += above;
      around += MASKING_SLOPE * (above + LEAST_POWER - around);
      levelDb[offset + bin] = around;
    }
    this.peak = peak;

    const blackLevel = peak * DYNAMIC_RANGE + LEAST_POWER;
    for (let bin = BINS - 1; bin >= 0; bin--) {
      around += MASKING_SLOPE * (levelDb[offset + bin] - around);
      const background = gain * floors[bin] + blackLevel + MASKING * around;
      levelDb[offset + bin] = powerToDb(power[bin] + background) - powerToDb(background);
    }
    this.excessDb = powerToDb(excess);
  }

  private track(power: Float32Array, scratch: Float32Array): void {
    const floors = this.floor.floors;
    if (this.startFrames < SPAN_FRAMES) this.startFrames++;
    for (let bin = 0; bin < BINS; bin++) scratch[bin] = power[bin] + LEAST_POWER;
    if (this.startFrames <= SETTLING_FRAMES) {
      // A restarted floor is the level that it is given, so until it has settled it is a plain average.
      const share: f32 = this.startFrames <= FILLING_FRAMES ? 1 : SMOOTHING;
      for (let bin = 0; bin < BINS; bin++) scratch[bin] = share * scratch[bin] + (1 - share) * floors[bin];
      this.floor.restart();
    }
    this.floor.push(scratch);
  }
}
