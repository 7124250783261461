import { BIN_ONE, LONG_FFT } from "../../dsp/fft.ts";
import { clampInt } from "../../dsp/math.ts";
import { BeamMeter } from "../../features/beam-meter.ts";
import { STEP_FRAMES } from "../../frames.ts";
import { type i32, quotient } from "../../intrinsics.ts";
import type { Signals } from "../../signals.ts";
import {
  COMMANDS_BAND_EDGES,
  bandLevel,
  BANDS,
  DEEPEST,
  FULL_SCALE_TICKS,
  LEVEL_STEPS,
  STEP_BYTES,
  STEP_DEPTHS_AT,
  STEP_PITCH_AT,
  STEP_VOICING_AT,
  TAKE_BACKGROUND_AT,
  TAKE_BANDS_AT,
  TAKE_HEAD_BYTES,
  TAKE_LEVEL_AT,
  TICKS_PER_DEPTH,
} from "./format.ts";
import { MAX_STEPS, MAX_TAKE_BYTES } from "./limits.ts";
import { PitchComb } from "./pitch.ts";
import { levelLess, levelSum, SILENT_TICKS, ticksOf } from "./ticks.ts";

/** From the power of the spectrum's bins to a share of full scale: half the bins, under a window whose mean square is ½. */
export const SPECTRUM_SCALE = 4.0 / (32768.0 * 32768.0 * BIN_ONE * BIN_ONE * LONG_FFT * LONG_FFT);
/** F0 is sought only in a step that stands this far over the floor. */
const AUDIBLE_DB = 4;
/** A take has this many steps before its utterance, and after it. */
const MARGIN_STEPS = 1;
/** The background is the mean of up to so many steps, and at least so many, that keep this far from any speech. */
const BACKGROUND_STEPS = 36;
const FEWEST_BACKGROUND_STEPS = 3;
const CLEARANCE_STEPS = 4;
/** The mean of a noise's levels lies this far under the level of its mean power. */
const MEAN_SHORTFALL_TICKS = 2;
/** How far the sum of LEVEL_STEPS powers lies over their mean. */
const LEVEL_STEPS_TICKS = 14;
/** A take is cut within this many steps of the verdict on its end. */
const SPARE_STEPS = 4;

/** Writes a step with these levels of its bands, and no F0. */
export function writeLevels(levels: Int16Array, steps: Uint8Array, at: i32): void {
  let top = 0;
  for (let band = 0; band < BANDS; band++) top = Math.max(top, levels[band]);
  steps.fill(0, at, at + STEP_BYTES);
  steps[at] = top;
  for (let band = 0; band < BANDS; band++) {
    const depth = quotient(top - levels[band] + (TICKS_PER_DEPTH >> 1), TICKS_PER_DEPTH);
    steps[at + STEP_DEPTHS_AT + (band >> 1)] |= Math.min(depth, DEEPEST) << (4 * (band & 1));
  }
}

/** The latest steps in the form that is saved, from which an utterance is cut as a take. Ages are in frames. */
export class History {
  readonly take = new Uint8Array(MAX_TAKE_BYTES);
  private readonly meter = new BeamMeter(0);
  private readonly size: i32;
  private readonly steps: Uint8Array;
  /** Scratch space, for the bands of a step or the levels of a few. */
  private readonly levels = new Int16Array(BANDS);
  private readonly comb = new PitchComb();
  private newest: i32 = 0;
  /** The age of the newest step's last frame. */
  private newestAge: i32 = 0;
  /** How many of the steps are of this run. */
  private count: i32 = 0;

  constructor(bands: i32, verdictDelay: i32) {
    this.size = MAX_STEPS + quotient(verdictDelay, STEP_FRAMES) + SPARE_STEPS;
    this.steps = new Uint8Array(this.size * STEP_BYTES);
    this.take[TAKE_BANDS_AT] = bands;
  }

  push(signals: Signals): void {
    if (signals.opening) this.count = 0;
    this.newestAge++;
    if (signals.held || !signals.stepped) return;
    const before = this.newest * STEP_BYTES;
    this.newest = (this.newest + 1) % this.size;
    this.newestAge = 0;
    this.count = Math.min(this.count + 1, this.size);
    if (signals.due) this.measure(signals, this.newest * STEP_BYTES);
    else this.steps.copyWithin(this.newest * STEP_BYTES, before, before + STEP_BYTES);
  }

  private measure(signals: Signals, at: i32): void {
    const steps = this.steps;
    const levels = this.levels;
    for (let band = 0; band < BANDS; band++) {
      this.meter.measure(signals, COMMANDS_BAND_EDGES[band], COMMANDS_BAND_EDGES[band + 1]);
      levels[band] = ticksOf(SPECTRUM_SCALE * this.meter.power);
    }
    writeLevels(levels, steps, at);
    if (signals.energyDb < signals.floor!.floorDb + AUDIBLE_DB) return;
    this.comb.fit(signals.column!);
    steps[at + STEP_PITCH_AT] = this.comb.pitch;
    steps[at + STEP_VOICING_AT] = this.comb.voicing;
  }

  /** How many steps back lies the one whose window, two steps long, is centred nearest to this frame. */
  private stepsBack(age: i32): i32 {
    return (age - this.newestAge - 1) >> 1;
  }

  private placeOf(back: i32): i32 {
    return ((this.newest + this.size - back) % this.size) * STEP_BYTES;
  }

  /** Copies so many steps, of which the last ended at this age. Those outside the run are its first, or its last. */
  read(age: i32, count: i32, output: Uint8Array): void {
    for (let step = 0; step < count; step++) {
      const from = this.placeOf(
        clampInt(((age - this.newestAge) >> 1) + count - 1 - step, 0, Math.max(this.count - 1, 0)),
      );
      for (let i = 0; i < STEP_BYTES; i++) output[step * STEP_BYTES + i] = this.steps[from + i];
    }
  }

  /** Measures the background between the last utterance and one that starts. If there is too little, the last one stays. */
  measureBackground(lastEndAge: i32, startAge: i32): void {
    const nearest = this.stepsBack(startAge) + CLEARANCE_STEPS;
    // The run's first step has half a window.
    const furthest = Math.min(this.stepsBack(lastEndAge) - CLEARANCE_STEPS, this.count - 2);
    const count = Math.min(furthest - nearest + 1, BACKGROUND_STEPS);
    if (count < FEWEST_BACKGROUND_STEPS) return;
    for (let band = 0; band < BANDS; band++) {
      let sum = 0;
      for (let i = 0; i < count; i++) sum += bandLevel(this.steps, this.placeOf(nearest + i), band);
      const mean = quotient(sum + (count >> 1), count);
      this.take[TAKE_BACKGROUND_AT + band] = clampInt(mean + MEAN_SHORTFALL_TICKS, 0, FULL_SCALE_TICKS);
    }
  }

  /** Makes `take` of the frames between these ages. It has no steps if they are too many. */
  cut(startAge: i32, endAge: i32): void {
    const take = this.take;
    const newest = Math.max(this.stepsBack(endAge) - MARGIN_STEPS, 0);
    const wanted = this.stepsBack(startAge) + MARGIN_STEPS;
    const oldest = Math.min(wanted, this.count - 1);
    take[0] = wanted - newest >= MAX_STEPS || wanted >= this.size ? 0 : Math.max(oldest - newest + 1, 0);
    for (let step = 0; step < take[0]; step++) {
      const from = this.placeOf(oldest - step);
      for (let i = 0; i < STEP_BYTES; i++)
        take[TAKE_HEAD_BYTES + step * STEP_BYTES + i] = this.steps[from + i];
    }
    const level = this.speechLevel();
    take[TAKE_LEVEL_AT] = clampInt(level, 0, FULL_SCALE_TICKS);
  }

  private speechLevel(): i32 {
    const take = this.take;
    const recent = this.levels;
    let loudest = SILENT_TICKS;
    recent.fill(0, 0, LEVEL_STEPS);
    for (let step = 0; step < take[0]; step++) {
      let level = SILENT_TICKS;
      for (let band = 0; band < BANDS; band++) {
        const heard = bandLevel(take, TAKE_HEAD_BYTES + step * STEP_BYTES, band);
        level = levelSum(level, levelLess(heard, take[TAKE_BACKGROUND_AT + band]));
      }
      recent[step % LEVEL_STEPS] = clampInt(level, 0, FULL_SCALE_TICKS);
      let sum = SILENT_TICKS;
      for (let i = 0; i < LEVEL_STEPS; i++) sum = levelSum(sum, recent[i]);
      loudest = Math.max(loudest, sum);
    }
    return loudest - LEVEL_STEPS_TICKS;
  }
}
