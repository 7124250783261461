// The two ends of a profile in dB, tracked online: where the background lies, how far it strays, and how
// high recent speech has reached. Nothing here depends on a verdict, so a wrong one cannot feed on itself.
import type { f32, i32 } from "../intrinsics.ts";
import type { NoiseFloor } from "./floor.ts";

/** The background's mean and spread are averages over up to this many frames. */
const AVERAGED_FRAMES = 200;
/** The weight that the averages keep when the floor has moved from under them. */
const DOUBTED_FRAMES = 20;
/** A frame further over the mean than this margin plus so many spreads is left out of the averages. */
const GATE_DB = 0.6;
const GATE_SPREADS = 2.5;
/** A mean further over the floor than this has been learning the speech. */
const LARGEST_LIFT_DB = 8.0;
/** The spread that is assumed at first, and the number of frames that the assumption is worth. */
const FIRST_SPREAD_DB = 2.5;
const FIRST_SPREAD_FRAMES = 30;
/** The share of its height that the peak loses in a frame: half in seven seconds. */
const PEAK_DECAY = 0.001;
/** Keeps a click from setting the peak. */
const PEAK_SMOOTHING = 0.25;
/** Keeps the decaying values off the denormal numbers. */
const LEAST_DB = 0.001;

export class Contrast {
  /** The background's mean. */
  noiseDb: f32 = 0;
  /** Its mean absolute deviation. */
  spreadDb: f32 = FIRST_SPREAD_DB;
  /** The recent peak, over `noiseDb`. */
  heightDb: f32 = 0;
  private smoothHeightDb: f32 = 0;
  private frames: i32 = 0;

  /** `floorDb` is the noise floor on the profile's own scale. */
  push(valueDb: f32, floorDb: f32, floor: NoiseFloor): void {
    if (floor.liveFrames === 0) {
      this.heightDb = 0;
      this.smoothHeightDb = 0;
    }
    if (floor.liveFrames <= 1 || floor.fell) {
      this.noiseDb = floorDb;
      this.spreadDb = FIRST_SPREAD_DB;
      this.frames = 0;
    } else if (floor.live) {
      this.learnBackground(valueDb - this.noiseDb, floorDb);
      const excessDb = Math.max(valueDb - this.noiseDb, LEAST_DB);
      this.smoothHeightDb += PEAK_SMOOTHING * (excessDb - this.smoothHeightDb);
      this.heightDb = Math.max(this.heightDb * (1 - PEAK_DECAY), this.smoothHeightDb);
    }
  }

  private learnBackground(excessDb: f32, floorDb: f32): void {
    if (excessDb < GATE_DB + GATE_SPREADS * this.spreadDb) {
      this.frames = Math.min(this.frames + 1, AVERAGED_FRAMES);
      this.noiseDb += excessDb / this.frames;
      this.spreadDb += (Math.abs(excessDb) + LEAST_DB - this.spreadDb) / (this.frames + FIRST_SPREAD_FRAMES);
    }
    this.noiseDb = Math.min(this.noiseDb, floorDb + LARGEST_LIFT_DB);
    if (this.noiseDb < floorDb) {
      this.heightDb = Math.max(this.heightDb - (floorDb - this.noiseDb), 0);
      this.noiseDb = floorDb;
      this.frames = Math.min(this.frames, DOUBTED_FRAMES);
    }
  }
}
