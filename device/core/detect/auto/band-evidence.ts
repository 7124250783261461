import { GAIN_EDGES } from "../../dsp/bands.ts";
import { BIN_ONE } from "../../dsp/fft.ts";
import { clamp, powerToDb } from "../../dsp/math.ts";
import { NoiseFloor } from "../../dsp/noise-floor.ts";
import { RESTING_STRIDE } from "../../features/rest.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import type { Signals } from "../../signals.ts";
import { BandMotion } from "./band-motion.ts";
import {
  AT_BANDS,
  AT_LEVEL,
  AT_LOUDEST,
  AT_LOW_BANDS,
  AT_REGIONS,
  AT_SHAPE,
  BAND_COUNT,
  LOW_BAND_COUNT,
  REGION_COUNT,
} from "./layout.ts";
import { dbAsInput } from "../../nn/scale.ts";

/** The narrowest and the highest of the common bands are joined, to lie near the mel scale from 50 Hz to 7.25 kHz. */
// prettier-ignore
const FIRST_PARTS = new Uint8Array([
  1, 3, 4, 6, 7, 8, 10, 11, 12, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 29, 31,
]);
/** The first bin of each band of the spectrogram, from 94 Hz to 1.9 kHz. */
const LOW_EDGES = new Uint8Array([6, 15, 26, 40, 60, 86, 120]);
const LOW_FLOOR_POWER = 8;
/** The bands from 200 Hz up carry the overall level, as rumble fills those below. */
const FIRST_LEVEL_BAND = 2;
const TOTAL = BAND_COUNT;
const FIRST_LOW = TOTAL + 1;
const FIRST_REGION = FIRST_LOW + LOW_BAND_COUNT;
const LEVELS = FIRST_REGION + REGION_COUNT;
const REGION_BANDS = 4;
const DB_PER_LEVEL = 3.0103 / 128;
const BITS_OF_ONE = 127 << 7;
/** The mean level of a region's bins is this far under its power, in noise. */
const NOISE_PEAKINESS_DB = 3;

/** A floor is the least level of 1.2 to 1.8 s, smoothed over about 80 ms. */
const FLOOR_SMOOTHING = 0.25;
const FLOOR_BLOCKS = 2;
const FLOOR_BLOCK_STEPS = 30;
const FLOOR_RISE = 0.06;
/** Steady noise lies about this far over it. */
const NOISE_OVER_FLOOR_DB = 3;
/** The windows are not full before. */
const FILLING_STEPS = 3;
/** 5 dB a second: a word's tail is judged against the word, and a quieter talker soon gets a hearing. */
const PEAK_DECAY_DB = 0.1;
/** A talker's level is also kept in mind for longer, as voices far under it are seldom meant for the device. */
const LOUDEST_DECAY_DB = 0.015;
const USUAL_UNDER_LOUDEST_DB = 10;
/**
 * Both serve to tell a talker from the background's voices, and this far over its floor is enough for that. More would
 * only hide a soft reply, so it fades at 25 dB a second, which is still slower than a room's ringing.
 */
const KEPT_OVER_FLOOR_DB = 36;
const SURPLUS_DECAY_DB = 0.5;
/** A floor that falls by more than this in a step is a noise that stops, and what is kept in mind of that falls with it. */
const FLOOR_WAVER_DB = 0.25;
/** With a mean band level over this, none of a sound is lost in the rounding of samples, and level tells nothing. */
const CLEAR_OF_ROUNDING_DB = 42;

/** Energy in bands: against the background, against each other, and against the recent peak. */
export class BandEvidence {
  /** The spectrum's bands, their sum, the spectrogram's bands, and the regions. */
  private readonly levelsDb = new Float32Array(LEVELS);
  private readonly floor = new NoiseFloor(
    LEVELS,
    FLOOR_SMOOTHING,
    FLOOR_BLOCKS,
    FLOOR_BLOCK_STEPS,
    FLOOR_RISE,
  );
  private readonly motion = new BandMotion();
  private peakDb: f32 = 0;
  private loudestDb: f32 = 0;
  // Sums over the bands of one step: of their powers, their levels, and how far these have moved.
  private total: f32 = 0;
  private sumDb: f32 = 0;
  private changeDb: f32 = 0;
  private steps: i32 = 0;

  describe(signals: Signals, inputs: Int16Array): void {
    const levels = this.levelsDb;
    this.total = 0;
    this.sumDb = 0;
    this.changeDb = 0;
    for (let region = 0; region < REGION_COUNT; region++) {
      const peakinessDb = this.measureRegion(signals.bandPowers!, signals.bandLevelSums!, region);
      inputs[AT_REGIONS + region] = dbAsInput(2 * (peakinessDb - NOISE_PEAKINESS_DB));
    }
    levels[TOTAL] = powerToDb(this.total);
    this.measureLowBands(signals.column!);
    if (this.steps < FILLING_STEPS) {
      this.steps++;
      this.floor.restart();
      this.motion.begin(levels);
    }
    const lastFloorDb = this.floor.floors[TOTAL];
    this.floor.push(levels);
    const stoppedDb = Math.max(lastFloorDb - this.floor.floors[TOTAL] - FLOOR_WAVER_DB, 0);
    this.peakDb -= stoppedDb;
    this.loudestDb -= stoppedDb;
    this.motion.describe(levels, this.floor, inputs);

    const meanDb = this.sumDb * (1 / BAND_COUNT);
    for (let band = 0; band < BAND_COUNT; band++) inputs[AT_BANDS + band] = this.excess(band);
    for (let band = 0; band < LOW_BAND_COUNT; band++)
      inputs[AT_LOW_BANDS + band] = this.excess(FIRST_LOW + band);
    for (let region = 0; region < REGION_COUNT; region++)
      inputs[AT_REGIONS + REGION_COUNT + region] = this.excess(FIRST_REGION + region);
    for (let pair = 0; 2 * pair < BAND_COUNT; pair++)
      inputs[AT_SHAPE + pair] = dbAsInput(0.5 * (levels[2 * pair] + levels[2 * pair + 1]) - meanDb);
    this.peakDb = Math.max(this.faded(this.peakDb, PEAK_DECAY_DB), levels[TOTAL]);
    inputs[AT_LEVEL] = this.excess(TOTAL);
    inputs[AT_LEVEL + 1] = dbAsInput(clamp(levels[TOTAL] - this.peakDb, -50, 0));
    inputs[AT_LEVEL + 2] = dbAsInput(Math.min(meanDb - CLEAR_OF_ROUNDING_DB, 0));
    inputs[AT_LEVEL + 3] = dbAsInput(Math.min(this.changeDb * (3 / BAND_COUNT), 40) - 6);
    const decayDb = signals.rested ? RESTING_STRIDE * LOUDEST_DECAY_DB : LOUDEST_DECAY_DB;
    this.loudestDb = Math.max(this.faded(this.loudestDb, decayDb), this.floor.smoothed[TOTAL]);
    inputs[AT_LOUDEST] = dbAsInput(levels[TOTAL] - this.loudestDb + USUAL_UNDER_LOUDEST_DB);
  }

  /** What a step leaves of a level that is kept in mind. */
  private faded(levelDb: f32, decayDb: f32): f32 {
    return levelDb - (levelDb > this.floor.floors[TOTAL] + KEPT_OVER_FLOOR_DB ? SURPLUS_DECAY_DB : decayDb);
  }

  /** Sets the levels of a region and of its bands. Returns how far its mean power is over its mean level, in dB. */
  private measureRegion(powers: Float32Array, levelSums: Int32Array, region: i32): f32 {
    const first = REGION_BANDS * region;
    let regionPower: f32 = 0;
    let binLevels = 0;
    for (let band = first; band < first + REGION_BANDS; band++) {
      let power: f32 = 0;
      for (let part: i32 = FIRST_PARTS[band]; part < FIRST_PARTS[band + 1]; part++) {
        power += powers[part];
        binLevels += levelSums[part];
      }
      regionPower += power;
      power *= 1 / (BIN_ONE * BIN_ONE);
      const levelDb = powerToDb(power);
      if (band >= FIRST_LEVEL_BAND) this.total += power;
      this.changeDb += Math.abs(levelDb - this.levelsDb[band]);
      this.sumDb += levelDb;
      this.levelsDb[band] = levelDb;
    }
    const perBin = 1 / (GAIN_EDGES[FIRST_PARTS[first + REGION_BANDS]] - GAIN_EDGES[FIRST_PARTS[first]]);
    const meanDb = DB_PER_LEVEL * (binLevels * perBin - BITS_OF_ONE);
    this.levelsDb[FIRST_REGION + region] = meanDb;
    return powerToDb(regionPower * perBin) - meanDb;
  }

  private measureLowBands(column: Float32Array): void {
    for (let band = 0; band < LOW_BAND_COUNT; band++) {
      let power: f32 = LOW_FLOOR_POWER * (LOW_EDGES[band + 1] - LOW_EDGES[band]);
      for (let k = LOW_EDGES[band]; k < LOW_EDGES[band + 1]; k++) power += column[k];
      this.levelsDb[FIRST_LOW + band] = powerToDb(power);
    }
  }

  private excess(index: i32): i32 {
    return dbAsInput(this.levelsDb[index] - this.floor.floors[index] - NOISE_OVER_FLOOR_DB);
  }
}
