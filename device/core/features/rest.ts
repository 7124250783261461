import { clamp, log2 } from "../dsp/math.ts";
import type { Feedback } from "../feedback.ts";
import { NARROW_HOP, WIDE_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

const DB_PER_BIT = 6.0206;
/** Under the steps that rounding alone leaves. */
const LEAST_SLOPE = 8;
/** A level is smoothed over about 40 ms, and its usual value and deviation over about a second. */
const SMOOTHING = 0.3;
const USUAL_RATE = 0.012;
/** After a sound, the usual level comes down this fast, so that a softer one soon stands out. */
const FALL_RATE = 0.08;
/** A word draws the usual level up no faster than a rise of this much would. */
const LARGEST_PULL_DB = 2.0;
/** Steady noise passes this many mean deviations about once in ten seconds. */
const STIR_DEVIATIONS = 3.7;
/** Sound that wavers more than this is never steady. A quarter of a decibel is not heard. */
const LARGEST_MARGIN_DB = 2.1;
/** A band of a few hundred hertz has few samples in a frame, so its level wavers more even in steady noise. */
const LARGEST_MURMUR_MARGIN_DB = 6.0;
const LEAST_MARGIN_DB = 0.25;
/** Levels in dB stray further down than up, and a fall is never an onset. */
const FALL_MARGINS = 1.5;
/** Longer than the weak end of a word, and than the network's delay after it. */
const CALM_STEPS = 20;
/** In noise a voice can go on without stirring the level. The network then keeps itself awake, across a dip this long. */
const ATTENTIVE_STEPS = 8;
/** The usual levels are not known before. */
const OPENING_STEPS = 50;
/** At rest, one step in this many is still analysed, which keeps the floors and the network's state up to date. */
export const RESTING_STRIDE = 8;

/** One level, against its recent past. */
class Stir {
  private levelDb: f32 = 0;
  private usualDb: f32 = 0;
  private deviationDb: f32 = 0.5;
  private readonly largestMarginDb: f32;

  constructor(largestMarginDb: f32) {
    this.largestMarginDb = largestMarginDb;
  }

  /** Whether the level has left its usual range. */
  push(levelDb: f32, fresh: boolean): boolean {
    this.levelDb += (fresh ? 1 : SMOOTHING) * (levelDb - this.levelDb);
    if (fresh) this.usualDb = levelDb;
    const offDb = this.levelDb - this.usualDb;
    const marginDb = Math.min(STIR_DEVIATIONS * this.deviationDb, this.largestMarginDb);
    const fallen = offDb < -FALL_MARGINS * marginDb;
    this.usualDb += (fallen ? FALL_RATE : USUAL_RATE) * Math.min(offDb, LARGEST_PULL_DB);
    if (fallen || offDb > marginDb + LEAST_MARGIN_DB) return true;
    this.deviationDb += USUAL_RATE * (clamp(Math.abs(offDb), 0.02, marginDb) - this.deviationDb);
    return false;
  }
}

/** The level from about 130 to 500 Hz, where a word that begins with "m", "n" or "b" shows first. */
class MurmurMeter {
  // The sums of the last three runs of five samples.
  private last: f32 = 0;
  private second: f32 = 0;
  private third: f32 = 0;

  levelDb(narrow: Float32Array): f32 {
    let size: f32 = LEAST_SLOPE;
    for (let i = 0; i < NARROW_HOP; i += 5) {
      const sum = narrow[i] + narrow[i + 1] + narrow[i + 2] + narrow[i + 3] + narrow[i + 4];
      size += Math.abs(sum + this.last - this.second - this.third);
      this.third = this.second;
      this.second = this.last;
      this.last = sum;
    }
    return DB_PER_BIT * log2(size);
  }
}

/** Lets `auto` pass over most steps of steady background. It wakes in the step of an onset. */
export class RestWatch {
  private readonly voice = new Stir(LARGEST_MARGIN_DB);
  private readonly hiss = new Stir(LARGEST_MARGIN_DB);
  private readonly murmur = new Stir(LARGEST_MURMUR_MARGIN_DB);
  private readonly murmurMeter = new MurmurMeter();
  private wakefulSteps: i32 = OPENING_STEPS;
  private passedSteps: i32 = 0;

  push(signals: Signals, feedback: Feedback): void {
    const wide = signals.wide!;
    let slope: f32 = LEAST_SLOPE;
    for (let i = 0; i < WIDE_HOP; i += 2) slope += Math.abs(wide[i + 1] - wide[i]);
    signals.slopeDb = DB_PER_BIT * log2(slope);
    if (signals.opening) this.wakefulSteps = OPENING_STEPS;
    // The filters ring in a run's first frames.
    const fresh = this.wakefulSteps > OPENING_STEPS - 2;
    const voiced = this.voice.push(signals.energyDb, fresh);
    const hissed = this.hiss.push(signals.slopeDb, fresh);
    const murmurDb = this.murmurMeter.levelDb(signals.cleaned!);
    const murmured = this.murmur.push(murmurDb, fresh);
    if (voiced || hissed || murmured) this.wakefulSteps = Math.max(this.wakefulSteps, CALM_STEPS);
    if (feedback.attentive) this.wakefulSteps = Math.max(this.wakefulSteps, ATTENTIVE_STEPS);

    signals.due = signals.stepped && (this.wakefulSteps > 0 || this.passedSteps === RESTING_STRIDE - 1);
    if (!signals.stepped) return;
    signals.rested = this.passedSteps > 0;
    this.passedSteps = signals.due ? 0 : this.passedSteps + 1;
    this.wakefulSteps = Math.max(this.wakefulSteps - 1, 0);
  }
}
