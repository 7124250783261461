// The grey scale of the spectrogram: each bin in decibels above its own background.
//
// The paper has no such step; it sets a threshold from each sub-image's energy. Measuring against the
// background makes one fixed threshold right at any recording level, and takes hum and other lasting tones out
// of the picture before they can hide a voice's lines.
import { powerToDb } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { BINS } from "./sub-image.ts";

/** The background is the least smoothed power of the last one to two spans: longer than a syllable. */
const SPAN_FRAMES = 60;
const SMOOTHING = 0.12;
/** A minimum lies under the noise's mean. This lifts it back. */
const MINIMUM_TO_MEAN = 2.5;
/** Nothing this far under the recent peak is drawn: it is the window's side lobes, echo or breath. */
const DYNAMIC_RANGE = 0.0003;
const PEAK_DECAY = 0.97;
/** Rumble under this bin may be far above the speech, and does not count towards the peak. */
const FIRST_SPEECH_BIN = 10;
/** About the power that rounding to 16 bits leaves in a bin. */
const LEAST_POWER = 10.0;
/** The window must be full before its power says anything about the background. */
const FILLING_FRAMES = 6;

export class Background {
  /** The latest column. 0 dB is no power at all, and 3 dB is the background. */
  readonly levelDb = new Float32Array(BINS);
  private readonly smoothed = new Float32Array(BINS);
  private readonly leastNow = new Float32Array(BINS);
  private readonly leastBefore = new Float32Array(BINS);
  private spanFrames: i32 = 0;
  private startFrames: i32 = 0;
  private peak: f32 = 0;

  push(power: Float32Array): void {
    const levelDb = this.levelDb;
    const smoothed = this.smoothed;
    const leastNow = this.leastNow;
    const leastBefore = this.leastBefore;

    let peak: f32 = this.peak * PEAK_DECAY + LEAST_POWER;
    for (let bin = FIRST_SPEECH_BIN; bin < BINS; bin++) if (power[bin] > peak) peak = power[bin];
    this.peak = peak;
    const blackLevel = peak * DYNAMIC_RANGE + LEAST_POWER;

    if (this.startFrames < SPAN_FRAMES) this.startFrames++;
    const filling = this.startFrames <= FILLING_FRAMES;
    // A stream may open in mid-word, so the first minima are trusted only by degrees.
    const trust: f32 = this.startFrames * (1 / SPAN_FRAMES);
    const gain = MINIMUM_TO_MEAN * trust * trust;
    const smoothing: f32 = filling ? 1 : Math.max(SMOOTHING, 1 / this.startFrames);
    const settling = this.startFrames <= 2 * FILLING_FRAMES;

    this.spanFrames++;
    const newSpan = this.spanFrames === SPAN_FRAMES;
    if (newSpan) this.spanFrames = 0;

    for (let bin = 0; bin < BINS; bin++) {
      const mean = smoothed[bin] + smoothing * (power[bin] + LEAST_POWER - smoothed[bin]);
      smoothed[bin] = mean;
      if (settling) {
        leastNow[bin] = mean;
        leastBefore[bin] = mean;
      } else if (newSpan) {
        leastBefore[bin] = leastNow[bin];
        leastNow[bin] = mean;
      } else if (mean < leastNow[bin]) leastNow[bin] = mean;
      const background = gain * Math.min(leastNow[bin], leastBefore[bin]) + blackLevel;
      levelDb[bin] = powerToDb(power[bin] + background) - powerToDb(background);
    }
  }
}
