import { powerToDb } from "./math.ts";
import { NoiseFloor } from "./noise-floor.ts";
import type { f32 } from "../intrinsics.ts";
import { GAIN_BANDS, sumOf } from "./bands.ts";

/** The floors are the least levels of the last one to two seconds. */
const FLOOR_SMOOTHING = 0.25;
const FLOOR_BLOCK_STEPS = 50;
const FLOOR_RISE = 0.1;
/** The peak falls by 5 dB a second, so that it spans the pauses of a sentence. */
const PEAK_FALL_DB = 0.1;
/** Rumble under 200 Hz does not count towards the whole level. */
export const FIRST_VOICE_BAND = 4;

/** A signal's bands, with the floor of each and the recent peak of all. */
export class BandLevels {
  readonly powers = new Float32Array(GAIN_BANDS);
  readonly floor = new NoiseFloor(GAIN_BANDS, FLOOR_SMOOTHING, 1, FLOOR_BLOCK_STEPS, FLOOR_RISE);
  levelDb: f32 = 0;
  /** Since the last step. */
  riseDb: f32 = 0;
  peakDb: f32 = 0;
  floorDb: f32 = 0;

  /** Call it once `powers` are set. */
  update(): void {
    const count = GAIN_BANDS - FIRST_VOICE_BAND;
    const levelDb = powerToDb(sumOf(this.powers, FIRST_VOICE_BAND, count));
    this.floor.push(this.powers);
    this.floorDb = powerToDb(sumOf(this.floor.floors, FIRST_VOICE_BAND, count));
    this.riseDb = levelDb - this.levelDb;
    this.levelDb = levelDb;
    this.peakDb = Math.max(levelDb, this.peakDb - PEAK_FALL_DB);
  }
}
