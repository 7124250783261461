// Not in Martínez et al., who take the wiring as given.
import { clampInt } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";

const MEDIAN_STEP_DB = 0.02;
const LEVEL_STEP_DB = 0.05;
const SETTLING_FRAMES = 100;
const NEAR_DB = 3.5;
const RISE_DB = 5;
const WORD_FRAMES = 12;
const GAP_FRAMES = 40;
const SWAPPED_VOTES = 5;
const PRIMARY_VOTES = 2;
const LEAST_VOTES = -10;

export class SwapWatch {
  swapped: boolean = false;
  private usualDifferenceDb: f32 = 0;
  private usualLevelDb: f32 = 0;
  private settledFrames: i32 = 0;
  private primaryFrames: i32 = 0;
  private referenceFrames: i32 = 0;
  private gapFrames: i32 = 0;
  private votes: i32 = 0;

  push(levelDb: f32, differenceDb: f32): void {
    const nearDb = differenceDb - this.usualDifferenceDb;
    const riseDb = levelDb - this.usualLevelDb;
    if (this.settledFrames < SETTLING_FRAMES) {
      this.settledFrames++;
      this.usualDifferenceDb += nearDb / this.settledFrames;
      this.usualLevelDb += riseDb / this.settledFrames;
      return;
    }
    this.usualDifferenceDb += nearDb > 0 ? MEDIAN_STEP_DB : -MEDIAN_STEP_DB;
    this.usualLevelDb += riseDb > 0 ? LEVEL_STEP_DB : -LEVEL_STEP_DB;
    this.primaryFrames =
      nearDb > NEAR_DB && riseDb > RISE_DB ? Math.min(this.primaryFrames + 1, WORD_FRAMES) : 0;
    this.referenceFrames =
      nearDb < -NEAR_DB && riseDb - nearDb > RISE_DB ? Math.min(this.referenceFrames + 1, WORD_FRAMES) : 0;
    if (Math.max(this.primaryFrames, this.referenceFrames) < WORD_FRAMES) {
      this.gapFrames = Math.max(this.gapFrames - 1, 0);
      return;
    }
    if (this.gapFrames === 0)
      this.votes = clampInt(this.votes + (nearDb < 0 ? 1 : -PRIMARY_VOTES), LEAST_VOTES, 2 * SWAPPED_VOTES);
    this.gapFrames = GAP_FRAMES;
    this.swapped = this.votes >= (this.swapped ? 1 : SWAPPED_VOTES);
  }
}
