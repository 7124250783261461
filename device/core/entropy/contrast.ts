// The two ends of a profile, tracked online: where the background lies, how far it strays, and how high
// recent speech has reached. Nothing here depends on a verdict, so a wrong one cannot feed on itself.
import { clamp } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** The background's mean and spread are averaged over about this many frames. */
const AVERAGED_FRAMES = 80;
/** Frames this far over the mean, and this many spreads more, are kept out of the averages. */
const GATE_DB = 2.0;
const GATE_SPREADS = 2.5;
/** The mean lies at most this far over the floor. Beyond that it has been learning the speech. */
const LARGEST_LIFT_DB = 8.0;
const FIRST_SPREAD_DB = 1.0;
/** The share of its height that the peak loses each frame. */
const PEAK_DECAY = 0.002;
/** Keeps a click from setting the peak. */
const PEAK_SMOOTHING = 0.25;
/** Keeps the decaying values off the denormal numbers. */
const LEAST_DB = 0.001;

export class Contrast {
  /** The background's mean. */
  noise: f32 = 0;
  /** Its mean absolute deviation. */
  spread: f32 = 0;
  /** The height of the recent peak over `noise`. */
  height: f32 = 0;
  private readonly unitsPerDb: f32;
  private smoothHeight: f32 = 0;
  private frames: i32 = 0;

  constructor(unitsPerDb: f32) {
    this.unitsPerDb = unitsPerDb;
  }

  /** Forgets the past, at the start of a stream. */
  begin(value: f32): void {
    this.noise = value;
    this.spread = FIRST_SPREAD_DB * this.unitsPerDb;
    this.height = 0;
    this.smoothHeight = 0;
    this.frames = 1;
  }

  /** `floor` is the least that the profile has lately been. */
  push(value: f32, floor: f32): void {
    const unit = this.unitsPerDb;
    const excess = value - this.noise;
    if (excess < GATE_DB * unit + GATE_SPREADS * this.spread) {
      this.frames = Math.min(this.frames + 1, AVERAGED_FRAMES);
      this.noise += excess / this.frames;
      this.spread += (Math.abs(excess) + LEAST_DB * unit - this.spread) * (1 / AVERAGED_FRAMES);
    }
    this.noise = clamp(this.noise, floor, floor + LARGEST_LIFT_DB * unit);
    this.smoothHeight += PEAK_SMOOTHING * (Math.max(value - this.noise, LEAST_DB * unit) - this.smoothHeight);
    this.height = Math.max(this.height * (1 - PEAK_DECAY), this.smoothHeight);
  }
}
