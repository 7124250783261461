// The power envelopes and the channel gain adjustment of Martínez et al., section 2.1.
//
// Departure: the paper has one gain for the whole spectrum. In a cabin the background's level differs
// between the microphones by up to 10 dB, either way, from one octave to the next, so each band has its own.
import { clamp, powerToDb } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { BandMeter, DENORMAL_GUARD, SILENT_POWER } from "./band-meter.ts";
import { FloorTracker } from "./floor-tracker.ts";

/** Over the matched gains, a difference that a distant sound seldom gives. */
export const SURELY_NEAR_DB = 4;

/** Envelopes span about 40 ms: long enough to steady a narrow band, shorter than a syllable. */
const ENVELOPE_RATE = 0.4;
/** The matching is the mean over about this many frames of background. */
const MATCH_FRAMES = 120;
/** No frame moves the matching further, so a knock on one microphone leaves it nearly alone. */
const MATCH_STEP_DB = 6 / MATCH_FRAMES;
/** The noise in the estimate is the mean over about 100 ms of background. */
const NOISE_RATE = 0.1;
/** Steady noise has a mean power of up to this many times its floor. */
const STEADY_OVER_FLOOR = 3;
/** A single frame of steady noise has up to this many times its mean power. */
const NOISE_PEAK = 3;
/** The leak, which is the talker's power in the estimate over that in the residual, is learnt over about a word. */
const LEAK_RATE = 0.03;
/** It varies from sound to sound, and too much costs less than too little. */
const LEAK_MARGIN = 2;
/** A lively background hides the leak, so a usual one is assumed. */
const LIVELY_LEAK = 0.6;
/** An estimate this far over the primary is of something that only the reference heard. */
const MOST_OVER_PRIMARY = 3;

/** What one band has been doing, and how the present frame differs from its background. */
export class Band {
  readonly meter: BandMeter;
  /** The primary's envelope. */
  levelDb: f32 = 0;
  /** The primary's envelope over its floor. */
  riseDb: f32 = 0;
  /** The primary's envelope over the reference's. */
  differenceDb: f32 = 0;
  /** The same with the gains matched, so that the background gives 0. */
  nearDb: f32 = 0;
  /** How much less the lattice removes than it does of the background. */
  dropDb: f32 = 0;
  private readonly floor: FloorTracker = new FloorTracker();
  private primary: f32 = SILENT_POWER;
  private reference: f32 = SILENT_POWER;
  private residual: f32 = SILENT_POWER;
  private gainMismatchDb: f32 = 0;
  private usualRemovedDb: f32 = 0;
  private matchedFrames: i32 = 0;
  private estimateNoise: f32 = 0;
  private talkerEstimate: f32 = SILENT_POWER;
  private talkerResidual: f32 = SILENT_POWER;

  constructor(centreHz: f32, quality: f32) {
    this.meter = new BandMeter(centreHz, quality);
  }

  /** Follows the frame that the meter has just measured. */
  follow(): void {
    this.primary += ENVELOPE_RATE * (this.meter.primary - this.primary);
    this.reference += ENVELOPE_RATE * (this.meter.reference - this.reference);
    this.residual += ENVELOPE_RATE * (this.meter.residual - this.residual);
    this.levelDb = powerToDb(this.primary);
    this.differenceDb = this.levelDb - powerToDb(this.reference) + DENORMAL_GUARD;
    this.nearDb = this.differenceDb - this.gainMismatchDb;
    this.dropDb = this.usualRemovedDb - (this.levelDb - powerToDb(this.residual));
    this.floor.push(this.primary, this.nearDb > SURELY_NEAR_DB);
    this.riseDb = this.levelDb - powerToDb(this.floor.power);
  }

  /** Takes the present frame as background, and if `afresh` as the first of it. */
  match(afresh: boolean): void {
    if (afresh) this.matchedFrames = 0;
    if (this.matchedFrames < MATCH_FRAMES) {
      this.matchedFrames++;
      this.gainMismatchDb += this.nearDb / this.matchedFrames;
      this.usualRemovedDb -= this.dropDb / this.matchedFrames;
    } else {
      this.gainMismatchDb += clamp(this.nearDb * (1 / MATCH_FRAMES), -MATCH_STEP_DB, MATCH_STEP_DB);
      this.usualRemovedDb -= clamp(this.dropDb * (1 / MATCH_FRAMES), -MATCH_STEP_DB, MATCH_STEP_DB);
    }
    const noise = Math.min(this.meter.estimate, MOST_OVER_PRIMARY * this.meter.primary);
    this.estimateNoise += NOISE_RATE * (noise - this.estimateNoise);
  }

  /** Takes the present frame as the talker's, to learn how much of the talker leaks into the estimate. */
  hearTalker(): void {
    this.talkerEstimate += LEAK_RATE * (this.meter.estimate - this.estimateNoise - this.talkerEstimate);
    this.talkerResidual += LEAK_RATE * (this.meter.residual - this.talkerResidual);
  }

  /** The share of the frame's estimate that is the primary's noise, given the talker gate's findings. */
  noiseShare(background: boolean, lively: boolean): f32 {
    const estimate = this.meter.estimate;
    let noise = estimate;
    if (!background && lively) {
      noise = Math.max(this.estimateNoise, estimate - LIVELY_LEAK * this.meter.residual);
    } else if (!background) {
      const steady = Math.min(this.estimateNoise, STEADY_OVER_FLOOR * this.floor.power);
      const leak = (LEAK_MARGIN * this.talkerEstimate) / this.talkerResidual;
      noise = clamp(estimate - leak * this.meter.residual, steady, NOISE_PEAK * steady);
    }
    return Math.min(Math.min(noise, MOST_OVER_PRIMARY * this.meter.primary) / estimate, 1);
  }
}
