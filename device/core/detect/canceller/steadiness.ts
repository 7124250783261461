import type { f32, i32 } from "../../intrinsics.ts";

/** Steady noise keeps its level within this range, and a word does not. */
const STEADY_RANGE_DB = 8;
/** Longer than most sung notes, and short enough to end a false utterance within 2 s. */
export const STEADY_FRAMES = 120;

/** Tells a sound that holds its level, such as a fan, from one that moves as speech does. */
export class Steadiness {
  /** The level left its range in this frame. */
  moved: boolean = false;
  /** It has stayed within its range for longer than a voice would. */
  steady: boolean = false;
  private lowestDb: f32 = 0;
  private highestDb: f32 = 0;
  private frames: i32 = 0;

  push(levelDb: f32): void {
    this.lowestDb = Math.min(this.lowestDb, levelDb);
    this.highestDb = Math.max(this.highestDb, levelDb);
    this.moved = this.frames > 0 && this.highestDb - this.lowestDb > STEADY_RANGE_DB;
    if (this.moved || this.frames === 0) {
      this.lowestDb = levelDb;
      this.highestDb = levelDb;
    }
    this.frames = this.moved ? 1 : Math.min(this.frames + 1, STEADY_FRAMES);
    this.steady = this.frames === STEADY_FRAMES;
  }
}
