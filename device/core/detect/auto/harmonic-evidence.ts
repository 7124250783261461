// Zhang and Peng's marks of a voice, measured on one column of the spectrogram at a time, as their sub-image
// takes too long to wait for: lines that stand out, in harmony, at a plausible F0, and neither still nor jumping.
import { clampInt, exp2, LEVEL_SHIFT, round } from "../../dsp/math.ts";
import { SPECTROGRAM_BIN_HZ, SPECTROGRAM_BINS } from "../../features/spectrogram.ts";
import { type f32, floatToBits, type i32, quotient, tabulate } from "../../intrinsics.ts";
import { AT_HARMONICS, AT_LINE_MOTION, LINE_PARTS } from "./layout.ts";
import { asInput } from "../../nn/scale.ts";

/** This many steps of a level make a decibel. */
const PER_DB = 42.52;
const FLOOR_POWER = 8.0;
/** A bin's contrast is its level over the mean of itself and this many bins to each side. */
const REACH = 7;
const MAX_CONTRAST = 512;
/** Under 90 Hz there is only rumble and hum. */
const FIRST_BIN = 6;
const LOW_PART_END = 36;
const PART_EDGES = new Uint8Array([FIRST_BIN, LOW_PART_END, 72, SPECTROGRAM_BINS - REACH]);
/** Lines that stay for some 200 ms count as background: notes, motors and bells. In 256ths. */
const STEADY_RATE = 26;

const LOWEST_F0_HZ = 72;
const CANDIDATES_PER_OCTAVE = 26;
/** Up to 680 Hz, for children, shouting and song. */
const CANDIDATES = 85;
const TEETH = 7;
/** Harmonics beyond the column read this bin, which stays 0. */
const NO_BIN = 0;

function levelOf(power: f32): i32 {
  return Math.max(floatToBits(power), floatToBits(FLOOR_POWER)) >> LEVEL_SHIFT;
}

function toothAt(index: i32): i32 {
  const f0Bins = (LOWEST_F0_HZ / SPECTROGRAM_BIN_HZ) * exp2(quotient(index, TEETH) / CANDIDATES_PER_OCTAVE);
  // The lowest voices' fundamentals lie in the rumble, so their combs start at the second harmonic.
  const bin = round(f0Bins * ((f0Bins < FIRST_BIN + 1 ? 2 : 1) + (index % TEETH)));
  return bin < SPECTROGRAM_BINS - REACH ? bin : NO_BIN;
}

/** For each candidate F0, the bins of its first harmonics. */
const COMBS = tabulate(Uint8Array, CANDIDATES * TEETH, toothAt);

/** The best-fitting comb of harmonics in a column, and how it has moved since the last. */
class CombFit {
  private previous: i32 = 0;
  private best: i32 = 0;
  private bestSum: i32 = 0;
  private nearbySum: i32 = 0;

  /** @inline */
  weigh(candidate: i32, sum: i32): void {
    if (sum <= this.nearbySum) return;
    if (Math.abs(candidate - this.previous) <= 2) this.nearbySum = sum;
    if (sum <= this.bestSum) return;
    this.bestSum = sum;
    this.best = candidate;
  }

  /** Writes 4 inputs once every candidate is weighed, and makes ready for the next column. */
  describe(inputs: Int16Array, at: i32): void {
    inputs[at] = asInput(this.bestSum * (4 / (TEETH * MAX_CONTRAST)) - 1);
    inputs[at + 1] = asInput(this.nearbySum * (4 / (TEETH * MAX_CONTRAST)) - 0.5);
    inputs[at + 2] = asInput(this.best * (1 / CANDIDATES_PER_OCTAVE) - 1.5);
    inputs[at + 3] = asInput(Math.min(Math.abs(this.best - this.previous), 4) * 0.25);
    this.previous = this.best;
    this.best = 0;
    this.bestSum = 0;
    this.nearbySum = 0;
  }
}

/** The lowest lines move by too little in one step, so they are also held against those of two steps before. */
class Glide {
  /** The lowest part's contrasts in the last two steps, with the bin after it. */
  private readonly past = new Int16Array(2 * (LOW_PART_END + 1));
  private olderAt: i32 = 0;

  /** Writes how like them the lines are, and how they have drifted since. */
  describe(contrasts: Int16Array, inputs: Int16Array, at: i32): void {
    const past = this.past;
    const older = this.olderAt;
    let power = 0;
    let like = 0;
    let drift = 0;
    for (let k = FIRST_BIN; k < LOW_PART_END; k++) {
      power += contrasts[k] * contrasts[k];
      like += contrasts[k] * past[older + k];
      drift += contrasts[k] * (past[older + k - 1] - past[older + k + 1]);
    }
    for (let k = FIRST_BIN; k <= LOW_PART_END; k++) past[older + k] = contrasts[k];
    this.olderAt = LOW_PART_END + 1 - older;
    const perPower = 1 / (power + (LOW_PART_END - FIRST_BIN) * (PER_DB * PER_DB));
    inputs[at] = asInput(2 * like * perPower);
    inputs[at + 1] = asInput(2 * drift * perPower);
  }
}

export class HarmonicEvidence {
  private readonly levels = new Int16Array(SPECTROGRAM_BINS);
  private readonly contrasts = new Int16Array(SPECTROGRAM_BINS);
  private readonly steady = new Int16Array(SPECTROGRAM_BINS);
  /** Each contrast, and 65,536 times what is new of it, so that one sum serves both combs. */
  private readonly pairs = new Int32Array(SPECTROGRAM_BINS);
  private readonly glide = new Glide();
  private readonly allLines = new CombFit();
  private readonly newLines = new CombFit();

  describe(column: Float32Array, inputs: Int16Array): void {
    const contrasts = this.contrasts;
    const steady = this.steady;
    const pairs = this.pairs;
    this.describeRises(column, inputs);
    for (let part = 0; part < LINE_PARTS; part++)
      this.describeLines(PART_EDGES[part], PART_EDGES[part + 1], inputs, AT_HARMONICS + 8 + 4 * part);
    this.glide.describe(contrasts, inputs, AT_LINE_MOTION + LINE_PARTS);
    for (let k = 0; k < SPECTROGRAM_BINS; k++) {
      const fresh = contrasts[k] - steady[k];
      pairs[k] = contrasts[k] + (fresh << 16);
      steady[k] += (STEADY_RATE * fresh + 128) >> 8;
    }
    this.fitCombs(inputs);
  }

  private fitCombs(inputs: Int16Array): void {
    const pairs = this.pairs;
    const allLines = this.allLines;
    const newLines = this.newLines;
    for (let candidate = 0; candidate < CANDIDATES; candidate++) {
      const both =
        pairs[COMBS[candidate * TEETH]] +
        pairs[COMBS[candidate * TEETH + 1]] +
        pairs[COMBS[candidate * TEETH + 2]] +
        pairs[COMBS[candidate * TEETH + 3]] +
        pairs[COMBS[candidate * TEETH + 4]] +
        pairs[COMBS[candidate * TEETH + 5]] +
        pairs[COMBS[candidate * TEETH + 6]];
      const all = (both << 16) >> 16;
      allLines.weigh(candidate, all);
      newLines.weigh(candidate, (both - all) >> 16);
    }
    allLines.describe(inputs, AT_HARMONICS);
    newLines.describe(inputs, AT_HARMONICS + 4);
  }

  /** Updates the levels. Writes how far each part's bins have risen over their own and their neighbours' last, which a gliding line does not. */
  private describeRises(column: Float32Array, inputs: Int16Array): void {
    const levels = this.levels;
    let below: i32 = levels[FIRST_BIN];
    for (let part = 0; part < LINE_PARTS; part++) {
      const end: i32 = PART_EDGES[part + 1];
      let rise = 0;
      for (let k: i32 = PART_EDGES[part]; k < end; k++) {
        const last: i32 = levels[k];
        const level = levelOf(column[k]);
        rise += Math.max(level - Math.max(Math.max(below, last), levels[k + 1]), 0);
        levels[k] = level;
        below = last;
      }
      inputs[AT_LINE_MOTION + part] = asInput(Math.sqrt(rise / (PER_DB * (end - PART_EDGES[part]))) - 0.7);
    }
    for (let k = SPECTROGRAM_BINS - REACH; k < SPECTROGRAM_BINS; k++) levels[k] = levelOf(column[k]);
    levels.fill(levels[FIRST_BIN], 0, FIRST_BIN);
  }

  /**
   * Updates the contrasts of some bins. Writes how strong the lines are, how like the last column's, how
   * like the steady ones, and how they drift up or down.
   */
  private describeLines(from: i32, to: i32, inputs: Int16Array, at: i32): void {
    const levels = this.levels;
    const contrasts = this.contrasts;
    const steady = this.steady;
    let around = 0;
    for (let k = from - REACH; k < from + REACH; k++) around += levels[Math.max(k, 0)];
    let power = 0;
    let likeLast = 0;
    let likeSteady = 0;
    let drift = 0;
    let lastBelow = 0;
    for (let k = from; k < to; k++) {
      around += levels[k + REACH];
      const contrast = clampInt(levels[k] - quotient(around, 2 * REACH + 1), -MAX_CONTRAST, MAX_CONTRAST);
      around -= levels[Math.max(k - REACH, 0)];
      const last = contrasts[k];
      power += contrast * contrast;
      likeLast += contrast * last;
      likeSteady += contrast * steady[k];
      drift += contrast * (lastBelow - contrasts[k + 1]);
      lastBelow = last;
      contrasts[k] = contrast;
    }
    const unit = (to - from) * (PER_DB * PER_DB);
    const perPower = 1 / (power + unit);
    inputs[at] = asInput((0.04 * power) / unit - 1);
    inputs[at + 1] = asInput(2 * likeLast * perPower);
    inputs[at + 2] = asInput(2 * likeSteady * perPower);
    inputs[at + 3] = asInput(2 * drift * perPower);
  }
}
