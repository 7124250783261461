import { clamp, powerToDb } from "../../dsp/math.ts";
import type { f32 } from "../../intrinsics.ts";
import { NoiseFloors } from "./followers.ts";
import { AT_BANDS, AT_LEVEL, AT_SHAPE, BAND_COUNT, PER_DB, STEP_FRAMES } from "./layout.ts";
import { BIN_FLOOR_POWER, type WideSpectrum } from "./wide-spectrum.ts";

/** The first bin of each band: near the mel scale, from 94 Hz to 7.7 kHz. */
// prettier-ignore
const EDGES = new Uint8Array([
  2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 21, 24, 27, 30, 34, 38, 42, 47, 52, 58, 64, 71, 79, 87, 96, 105, 114, 124,
]);
/** 3 dB a second: a word's tail is judged against the word, and a quieter talker soon gets a hearing. */
const PEAK_DECAY_DB = 0.06;
/** The bands from 220 Hz up carry the overall level, as rumble fills those below. */
const FIRST_LEVEL_BAND = 2;
const SHAPE_BANDS = BAND_COUNT >> 1;

/** The primary microphone's energy in bands: against the background, against each other, and against its peak. */
export class BandEvidence {
  /** How far the whole step stands above the background. */
  excessDb: f32 = 0;
  private readonly powers = new Float32Array(BAND_COUNT);
  /** The bands, then their sum. */
  private readonly levelsDb = new Float32Array(BAND_COUNT + 1);
  private readonly floors = new NoiseFloors(BAND_COUNT + 1);
  private peakDb: f32 = 0;

  add(spectrum: WideSpectrum): void {
    const re = spectrum.re;
    const im = spectrum.im;
    const powers = this.powers;
    let k = EDGES[0];
    for (let band = 0; band < BAND_COUNT; band++) {
      const end = EDGES[band + 1];
      let power = powers[band];
      for (; k < end; k++) power += re[k] * re[k] + im[k] * im[k];
      powers[band] = power;
    }
  }

  /** Writes the features of the frames added since the last call. */
  describe(features: Float32Array): void {
    const levels = this.levelsDb;
    const floors = this.floors.floorsDb;
    let total: f32 = 0;
    let sumDb: f32 = 0;
    for (let band = 0; band < BAND_COUNT; band++) {
      const power = this.powers[band] + STEP_FRAMES * BIN_FLOOR_POWER * (EDGES[band + 1] - EDGES[band]);
      this.powers[band] = 0;
      if (band >= FIRST_LEVEL_BAND) total += power;
      levels[band] = powerToDb(power);
      sumDb += levels[band];
    }
    const totalDb = powerToDb(total);
    levels[BAND_COUNT] = totalDb;
    this.floors.push(levels);
    for (let band = 0; band < BAND_COUNT; band++) {
      features[AT_BANDS + band] = PER_DB * (levels[band] - floors[band]);
    }
    const meanDb = sumDb * (1 / BAND_COUNT);
    for (let pair = 0; pair < SHAPE_BANDS; pair++) {
      features[AT_SHAPE + pair] = PER_DB * (0.5 * (levels[2 * pair] + levels[2 * pair + 1]) - meanDb);
    }
    this.excessDb = totalDb - floors[BAND_COUNT];
    this.peakDb = Math.max(this.peakDb - PEAK_DECAY_DB, totalDb);
    features[AT_LEVEL] = PER_DB * this.excessDb;
    features[AT_LEVEL + 1] = PER_DB * clamp(totalDb - this.peakDb, -50, 0);
    // Near the rounding of the samples, a sound's weak parts are lost. Louder than that, level tells nothing.
    features[AT_LEVEL + 2] = PER_DB * clamp(meanDb - 35, -15, 0);
  }
}
