// The two ends of a profile in dB, tracked online: where the background lies, how far it strays, and how
// high recent speech has reached. Nothing here depends on a verdict, so a wrong one cannot feed on itself.
import type { f32, i32 } from "../intrinsics.ts";
import { OPENING_FRAMES } from "../features/floor.ts";
import type { FloorReading } from "../signals.ts";

/** The background's mean and spread are averages over up to this many frames. */
const AVERAGED_FRAMES = 200;
/** The weight that the averages keep when the floor has moved from under them. */
const DOUBTED_FRAMES = 20;
/** A frame further over the mean than this margin plus so many spreads is left out of the averages. */
const GATE_DB = 0.6;
const GATE_SPREADS = 2.5;
/** So are all frames soon after a sound this far over the mean: they may be its soft consonants. */
const CLEAR_DB = 22.0;
/** The gate widens with the spread, which without a limit would come to take in speech. */
const WIDEST_SPREAD_DB = 3.0;
/** A mean further over the floor than this has been learning the speech. */
const LARGEST_LIFT_DB = 8.0;
/** At a stream's opening this much is enough, and learning starts again. */
const OPENING_LIFT_DB = 6.0;
/**
 * In unbroken talk the floor climbs to the softest consonants. While the profile has lately been this far over
 * the floor, the mean follows it by only 2 dB a second. "Lately" is a peak that falls by 30 dB a second.
 */
const TALKING_DB = 12.0;
const TALKING_RISE_DB = 0.02;
const RECENT_FALL_DB = 0.3;
/** The spread that is assumed at first, and the number of frames that the assumption is worth. */
const FIRST_SPREAD_DB = 2.5;
const FIRST_SPREAD_FRAMES = 30;
/** The share of its height that the peak loses in a frame: half in seven seconds. */
const PEAK_DECAY = 0.001;
/** Keeps a click from setting the peak. */
const PEAK_SMOOTHING = 0.25;
/** Sounds further under the peak than this are breath and echo. The weighting leaves an "s" just within it. */
const FAINT_DB = 45.0;
/** Keeps the decaying values off the denormal numbers. */
const LEAST_DB = 0.001;

export class LevelStatistics {
  /** The background's mean. */
  noiseDb: f32 = 0;
  /** Its mean absolute deviation. */
  spreadDb: f32 = FIRST_SPREAD_DB;
  /** The recent peak, over `noiseDb`. */
  heightDb: f32 = 0;
  private smoothHeightDb: f32 = 0;
  private recentPeakDb: f32 = 0;
  private frames: i32 = 0;

  /** `floorDb` is the noise floor on the profile's own scale. */
  push(valueDb: f32, floorDb: f32, floor: FloorReading): void {
    if (floor.liveFrames === 0) {
      this.heightDb = 0;
      this.smoothHeightDb = 0;
    }
    const misled =
      floor.live && floor.liveFrames < OPENING_FRAMES && floorDb < this.noiseDb - OPENING_LIFT_DB;
    if (floor.liveFrames <= 1 || floor.fell || misled) {
      this.noiseDb = floorDb;
      this.spreadDb = FIRST_SPREAD_DB;
      this.recentPeakDb = floorDb;
      this.frames = 0;
    } else if (floor.live) {
      this.recentPeakDb = Math.max(this.recentPeakDb - RECENT_FALL_DB, valueDb);
      this.learnBackground(valueDb - this.noiseDb, floorDb);
      const excessDb = Math.max(valueDb - this.noiseDb, LEAST_DB);
      this.smoothHeightDb += PEAK_SMOOTHING * (excessDb - this.smoothHeightDb);
      this.heightDb = Math.max(this.heightDb * (1 - PEAK_DECAY), this.smoothHeightDb);
    }
  }

  /** How far a level lies over those that are too faint to count. */
  audibleDb(levelDb: f32): f32 {
    return levelDb - (this.noiseDb + this.heightDb - FAINT_DB);
  }

  private learnBackground(excessDb: f32, floorDb: f32): void {
    const clear = this.recentPeakDb < this.noiseDb + CLEAR_DB;
    if (clear && excessDb < GATE_DB + GATE_SPREADS * this.spreadDb) {
      this.frames = Math.min(this.frames + 1, AVERAGED_FRAMES);
      this.noiseDb += excessDb / this.frames;
      this.spreadDb += (Math.abs(excessDb) + LEAST_DB - this.spreadDb) / (this.frames + FIRST_SPREAD_FRAMES);
      this.spreadDb = Math.min(this.spreadDb, WIDEST_SPREAD_DB);
    }
    this.noiseDb = Math.min(this.noiseDb, floorDb + LARGEST_LIFT_DB);
    if (this.noiseDb < floorDb) {
      const talking = this.recentPeakDb > floorDb + TALKING_DB;
      const riseDb = talking ? Math.min(floorDb - this.noiseDb, TALKING_RISE_DB) : floorDb - this.noiseDb;
      this.heightDb = Math.max(this.heightDb - riseDb, 0);
      this.noiseDb += riseDb;
      this.frames = Math.min(this.frames, DOUBTED_FRAMES);
    }
  }
}
