import type { f32, i32 } from "../intrinsics.ts";
import { Band } from "./band.ts";

/** The centres lie in the three bands of the leak guard, clear of hum below. */
const LOW_HZ = 340;
const MIDDLE_HZ = 850;
const HIGH_HZ = 2200;
/** About an octave each, so that a car's rumble does not spill into the upper two. */
const QUALITY = 1.5;
/** A drop this deep and long means that a tone or the like, which was cancelled whole, has stopped. */
const LOST_DROP_DB = 18;
const LOST_FRAMES = 80;

/** Three bands, and what they say together. The fields mean what Band's do. */
export class Bands {
  readonly low: Band = new Band(LOW_HZ, QUALITY);
  readonly middle: Band = new Band(MIDDLE_HZ, QUALITY);
  readonly high: Band = new Band(HIGH_HZ, QUALITY);
  /** The greatest of the three: a word may stand out in one band alone. The rest are means. */
  riseDb: f32 = 0;
  levelDb: f32 = 0;
  differenceDb: f32 = 0;
  nearDb: f32 = 0;
  dropDb: f32 = 0;
  /** In this frame, what was known of the background has proved out of date. */
  lostBackground: boolean = false;
  private droppedFrames: i32 = 0;
  private stale: boolean = false;

  /** The reference's frame starts at index `referenceAt`, the others at 0. */
  measure(primary: Float32Array, estimate: Float32Array, reference: Float32Array, referenceAt: i32): void {
    const low = this.low;
    const middle = this.middle;
    const high = this.high;
    low.meter.measure(primary, estimate, reference, referenceAt);
    middle.meter.measure(primary, estimate, reference, referenceAt);
    high.meter.measure(primary, estimate, reference, referenceAt);
    low.follow();
    middle.follow();
    high.follow();
    this.riseDb = Math.max(low.riseDb, Math.max(middle.riseDb, high.riseDb));
    this.levelDb = (low.levelDb + middle.levelDb + high.levelDb) * (1 / 3);
    this.differenceDb = (low.differenceDb + middle.differenceDb + high.differenceDb) * (1 / 3);
    this.nearDb = (low.nearDb + middle.nearDb + high.nearDb) * (1 / 3);
    this.dropDb = (low.dropDb + middle.dropDb + high.dropDb) * (1 / 3);
    const dropped = Math.max(low.dropDb, Math.max(middle.dropDb, high.dropDb)) > LOST_DROP_DB;
    this.droppedFrames = dropped && !this.stale ? this.droppedFrames + 1 : 0;
    this.lostBackground = this.droppedFrames === LOST_FRAMES;
    this.stale = this.stale || this.lostBackground;
  }

  /** Takes the present frame as background, and if `afresh` as the first of it. */
  match(afresh: boolean): void {
    this.low.match(afresh || this.stale);
    this.middle.match(afresh || this.stale);
    this.high.match(afresh || this.stale);
    this.stale = false;
  }

  /** Takes the present frame as the talker's. */
  hearTalker(): void {
    this.low.hearTalker();
    this.middle.hearTalker();
    this.high.hearTalker();
  }
}
