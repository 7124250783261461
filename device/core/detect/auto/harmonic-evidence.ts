// Zhang and Peng's marks of a voice, measured on one column of the spectrogram at a time, as their sub-image
// takes too long to wait for: lines that stand out, in harmony, at a plausible F0, and neither still nor jumping.
import { clamp, exp2, powerToDb, round } from "../../dsp/math.ts";
import { Spectrogram, SPECTROGRAM_BIN_HZ, SPECTROGRAM_BINS } from "../../features/spectrogram.ts";
import type { Transform } from "../../dsp/transform.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { NoiseFloors } from "./followers.ts";
import { AT_HARMONICS, AT_LOW_BANDS, LOW_BAND_COUNT, PER_DB } from "./layout.ts";

/** 48 ms parts the lines of an 85 Hz voice, and still follows a quick glide. */
const WINDOW_SAMPLES = 192;
const FLOOR_POWER = 4;
/** Under 90 Hz there is only rumble and hum. */
const FIRST_BIN = 6;
const MIDDLE_BIN = 52;
const BAND_EDGES = new Uint8Array([6, 13, 21, 30, 42, 56, 74, 96, 120]);
/** A bin's contrast is its level over the mean of this many bins to each side. */
const REACH = 7;
const MAX_CONTRAST_DB = 12;
/** Lines that stay for some 200 ms count as background: notes, motors and bells. */
const STEADY_RATE = 0.1;

const LOWEST_F0_HZ = 72;
const CANDIDATES_PER_OCTAVE = 26;
/** Up to 680 Hz, for children, shouting and song. */
const CANDIDATES = 85;
const TEETH = 7;
/** Harmonics beyond the column read this bin, which stays 0. */
const NO_BIN = 0;

/** The best-fitting comb of harmonics in a column, and how it has moved since the last. */
class CombFit {
  private best: i32 = 0;

  /** Writes 4 features. */
  describe(contrasts: Float32Array, teeth: Uint8Array, features: Float32Array, at: i32): void {
    let best = 0;
    let bestSum: f32 = 0;
    let nearbySum: f32 = 0;
    const previous = this.best;
    for (let candidate = 0; candidate < CANDIDATES; candidate++) {
      const sum =
        contrasts[teeth[candidate * TEETH]] +
        contrasts[teeth[candidate * TEETH + 1]] +
        contrasts[teeth[candidate * TEETH + 2]] +
        contrasts[teeth[candidate * TEETH + 3]] +
        contrasts[teeth[candidate * TEETH + 4]] +
        contrasts[teeth[candidate * TEETH + 5]] +
        contrasts[teeth[candidate * TEETH + 6]];
      if (sum > bestSum) {
        bestSum = sum;
        best = candidate;
      }
      if (sum > nearbySum && Math.abs(candidate - previous) <= 2) nearbySum = sum;
    }
    this.best = best;
    features[at] = bestSum * (3 / (TEETH * MAX_CONTRAST_DB));
    features[at + 1] = nearbySum * (3 / (TEETH * MAX_CONTRAST_DB));
    features[at + 2] = best * (1 / CANDIDATES_PER_OCTAVE) - 1.5;
    features[at + 3] = Math.min(Math.abs(best - previous), 4) * 0.25;
  }
}

export class HarmonicEvidence {
  readonly spectrogram: Spectrogram;
  /** For each candidate F0, the bins of its first harmonics. */
  private readonly teeth = new Uint8Array(CANDIDATES * TEETH);
  private readonly contrasts = new Float32Array(SPECTROGRAM_BINS);
  private readonly steady = new Float32Array(SPECTROGRAM_BINS);
  private readonly allLines = new CombFit();
  private readonly newLines = new CombFit();
  private readonly bandsDb = new Float32Array(LOW_BAND_COUNT);
  private readonly floors = new NoiseFloors(LOW_BAND_COUNT);

  constructor(transform: Transform) {
    this.spectrogram = new Spectrogram(WINDOW_SAMPLES, transform);
    for (let candidate = 0; candidate < CANDIDATES; candidate++) {
      const f0Bins = (LOWEST_F0_HZ / SPECTROGRAM_BIN_HZ) * exp2(candidate / CANDIDATES_PER_OCTAVE);
      // The lowest voices' fundamentals lie in the rumble, so their combs start at the second harmonic.
      const first = f0Bins < FIRST_BIN + 1 ? 2 : 1;
      for (let tooth = 0; tooth < TEETH; tooth++) {
        const bin = round(f0Bins * (first + tooth));
        this.teeth[candidate * TEETH + tooth] = bin < SPECTROGRAM_BINS - REACH ? bin : NO_BIN;
      }
    }
  }

  describe(features: Float32Array): void {
    this.spectrogram.transform();
    // The column is worked on in place: power, then level, then the contrast of what is new.
    const column = this.spectrogram.power;
    this.describeBands(column, features);
    for (let k = 0; k < SPECTROGRAM_BINS; k++) column[k] = powerToDb(column[k] + FLOOR_POWER);
    column.fill(column[FIRST_BIN], 0, FIRST_BIN);
    features[AT_HARMONICS] = 0;
    this.describeLines(column, FIRST_BIN, MIDDLE_BIN, features, AT_HARMONICS + 1);
    this.describeLines(column, MIDDLE_BIN, SPECTROGRAM_BINS - REACH, features, AT_HARMONICS + 4);
    this.allLines.describe(this.contrasts, this.teeth, features, AT_HARMONICS + 7);
    const contrasts = this.contrasts;
    const steady = this.steady;
    for (let k = 0; k < SPECTROGRAM_BINS; k++) {
      column[k] = contrasts[k] - steady[k];
      steady[k] += STEADY_RATE * column[k] + 1e-6;
    }
    this.newLines.describe(column, this.teeth, features, AT_HARMONICS + 11);
  }

  private describeBands(power: Float32Array, features: Float32Array): void {
    for (let band = 0; band < LOW_BAND_COUNT; band++) {
      let sum: f32 = 0;
      for (let k = BAND_EDGES[band]; k < BAND_EDGES[band + 1]; k++) sum += power[k] + FLOOR_POWER;
      this.bandsDb[band] = powerToDb(sum);
    }
    this.floors.push(this.bandsDb);
    for (let band = 0; band < LOW_BAND_COUNT; band++) {
      features[AT_LOW_BANDS + band] = PER_DB * (this.bandsDb[band] - this.floors.floorsDb[band]);
    }
  }

  /**
   * Updates the contrasts of some bins. Writes how strong the lines are, how like the last column's and how
   * like the steady ones, and adds their drift up or down to the first harmonic feature.
   */
  private describeLines(levelsDb: Float32Array, from: i32, to: i32, features: Float32Array, at: i32): void {
    const contrasts = this.contrasts;
    const steady = this.steady;
    let around: f32 = 0;
    for (let k = from - REACH; k < from + REACH; k++) around += levelsDb[Math.max(k, 0)];
    let power: f32 = 0;
    let likeLast: f32 = 0;
    let likeSteady: f32 = 0;
    let drift: f32 = 0;
    let lastBelow: f32 = 0;
    for (let k = from; k < to; k++) {
      around += levelsDb[k + REACH];
      const contrast = clamp(levelsDb[k] - around * (1 / (2 * REACH + 1)), -MAX_CONTRAST_DB, MAX_CONTRAST_DB);
      around -= levelsDb[Math.max(k - REACH, 0)];
      const last = contrasts[k];
      power += contrast * contrast;
      likeLast += contrast * last;
      likeSteady += contrast * steady[k];
      drift += contrast * (lastBelow - contrasts[k + 1]);
      lastBelow = last;
      contrasts[k] = contrast;
    }
    const perPower = 1 / (power + (to - from));
    features[at] = power * (0.04 / (to - from));
    features[at + 1] = 2 * likeLast * perPower;
    features[at + 2] = 2 * likeSteady * perPower;
    features[AT_HARMONICS] += drift * perPower;
  }
}
