// The power envelopes and the channel gain adjustment of Martínez et al., section 2.1.
//
// Departure: the paper has one gain for the whole spectrum. In a cabin the background's level differs
// between the microphones by up to 10 dB, either way, from one octave to the next, so each band has its own.
import { clamp, powerToDb } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { BandMeter, SILENT_POWER } from "./band-meter.ts";

/** Envelopes span about 50 ms: long enough to steady a narrow band, shorter than a syllable. */
const ENVELOPE_RATE = 0.35;
/** The floor is the envelope's minimum over the last one to two of these spans, which outlast a word. */
const FLOOR_SPAN_FRAMES = 75;
/** The first frames' envelopes are still filling and would set the floor too low. */
const SETTLING_FRAMES = 4;
/** The matching is the mean over about this many frames of background. */
const MATCH_FRAMES = 60;
/** The noise in the estimate is the mean over about 100 ms of background. */
const NOISE_RATE = 0.1;
/** Steady noise has a mean power of up to this many times its floor. */
const STEADY_OVER_FLOOR = 3;
/** The talker's power in the estimate is taken as this multiple of the talker's power in the residual. */
const LEAK = 0.4;

/** What one band has been doing, and how the present frame differs from its background. */
export class Band {
  readonly meter: BandMeter;
  /** The primary's envelope over its floor. */
  riseDb: f32 = 0;
  /** The primary's envelope over the reference's, with the gains matched on the background. */
  nearDb: f32 = 0;
  /** How much less the lattice removes than it does of the background. */
  dropDb: f32 = 0;
  private primary: f32 = SILENT_POWER;
  private reference: f32 = SILENT_POWER;
  private residual: f32 = SILENT_POWER;
  private floor: f32 = SILENT_POWER;
  private spanMinimum: f32 = SILENT_POWER;
  private spanFrames: i32 = 0;
  private settlingFrames: i32 = SETTLING_FRAMES;
  private gainMismatchDb: f32 = 0;
  private usualRemovedDb: f32 = 0;
  private matchedFrames: i32 = 0;
  private estimateNoise: f32 = 0;

  constructor(centreHz: f32, quality: f32) {
    this.meter = new BandMeter(centreHz, quality);
  }

  /** Follows the frame that the meter has just measured. */
  follow(): void {
    this.primary += ENVELOPE_RATE * (this.meter.primary - this.primary);
    this.reference += ENVELOPE_RATE * (this.meter.reference - this.reference);
    this.residual += ENVELOPE_RATE * (this.meter.residual - this.residual);
    this.followFloor();
    const primaryDb = powerToDb(this.primary);
    this.riseDb = primaryDb - powerToDb(this.floor);
    this.nearDb = primaryDb - powerToDb(this.reference) - this.gainMismatchDb;
    this.dropDb = this.usualRemovedDb - (primaryDb - powerToDb(this.residual));
  }

  /** Takes the present frame as background. */
  match(): void {
    if (this.matchedFrames < MATCH_FRAMES) this.matchedFrames++;
    const rate = 1 / this.matchedFrames;
    this.gainMismatchDb += rate * this.nearDb;
    this.usualRemovedDb -= rate * this.dropDb;
    this.estimateNoise += NOISE_RATE * (this.meter.estimate - this.estimateNoise);
  }

  /** The share of the estimate that is noise, in a frame that may hold the talker. */
  noiseShare(livelyBackground: boolean): f32 {
    const estimate = this.meter.estimate;
    const noise = livelyBackground
      ? Math.max(this.estimateNoise, estimate - LEAK * this.meter.residual)
      : Math.min(this.estimateNoise, STEADY_OVER_FLOOR * this.floor);
    return clamp(noise / estimate, 0, 1);
  }

  private followFloor(): void {
    if (this.settlingFrames > 0) {
      this.settlingFrames--;
      this.floor = this.primary;
      this.spanMinimum = this.primary;
    }
    this.spanMinimum = Math.min(this.spanMinimum, this.primary);
    this.floor = Math.min(this.floor, this.primary);
    this.spanFrames++;
    if (this.spanFrames === FLOOR_SPAN_FRAMES) {
      this.floor = this.spanMinimum;
      this.spanMinimum = this.primary;
      this.spanFrames = 0;
    }
  }
}
