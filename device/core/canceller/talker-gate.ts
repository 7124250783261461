import type { f32, i32 } from "../intrinsics.ts";
import type { Band } from "./band.ts";

const LOUD_DB = 8;
const NEAR_DB = 2;
const DROP_DB = 2;
const SURELY_NEAR_DB = 4;
const NEAR_CREDIT = 100;
const NEAR_KNOWN = 1500;
const NEAR_LIMIT = 4000;
const PAUSE_FRAMES = 60;
const PERSISTENT_FRAMES = 100;
const HOLD_FRAMES = 4;

export class TalkerGate {
  loud: boolean = false;
  background: boolean = true;
  lively: boolean = false;
  nearDb: f32 = 0;
  near: boolean = false;
  private nearCredit: i32 = 0;
  private quietFrames: i32 = 0;
  private unbrokenFrames: i32 = PERSISTENT_FRAMES;
  private holdFrames: i32 = 0;

  judge(low: Band, middle: Band, high: Band, referenceFirst: boolean): void {
    this.loud = Math.max(low.riseDb, Math.max(middle.riseDb, high.riseDb)) > LOUD_DB;
    this.nearDb = (low.nearDb + middle.nearDb + high.nearDb) * (1 / 3);
    const dropDb = (low.dropDb + middle.dropDb + high.dropDb) * (1 / 3);
    this.near = this.loud && this.nearDb > SURELY_NEAR_DB;
    this.nearCredit = this.near
      ? Math.min(this.nearCredit + NEAR_CREDIT, NEAR_LIMIT)
      : Math.max(this.nearCredit - 1, 0);
    this.quietFrames = this.loud ? 0 : Math.min(this.quietFrames + 1, PAUSE_FRAMES);
    this.unbrokenFrames =
      this.quietFrames === PAUSE_FRAMES ? 0 : Math.min(this.unbrokenFrames + 1, PERSISTENT_FRAMES);
    this.lively =
      (this.nearCredit > NEAR_KNOWN || referenceFirst) && this.unbrokenFrames === PERSISTENT_FRAMES;
    const talker = this.loud && (!this.lively || this.nearDb > NEAR_DB || dropDb > DROP_DB);
    this.holdFrames = talker ? HOLD_FRAMES : Math.max(this.holdFrames - 1, 0);
    this.background = this.holdFrames === 0;
  }
}
