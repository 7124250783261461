import type { f32, i32 } from "../intrinsics.ts";
import { Timeline } from "../dsp/timeline.ts";
import type { Cancellation } from "../enhance/cancellation.ts";

/** A frame this much louder at the primary itself than the newest was more than noise. */
const TRUE_FALL_DB = 2;
const LEVEL_SMOOTHING = 0.3;
/** Marks a frame that is not in question. */
const UNCONCERNED_DB = 1000;

/**
 * As the canceller sets in, the noise falls. To a method that goes by level, that looks like the end of a word
 * that the stream began in. This tells the two apart: a word's end shows before cancellation too.
 */
export class FadeInVeto {
  private readonly delayFrames: i32;
  private readonly levelsDb: Timeline;
  private levelDb: f32 = 0;

  constructor(delayFrames: i32) {
    this.delayFrames = delayFrames;
    this.levelsDb = new Timeline(delayFrames);
  }

  /** Returns true if the frame `delayFrames` ago was only noise that had yet to be cancelled. */
  push(frame: Cancellation): boolean {
    const gain = frame.fade;
    this.levelDb += LEVEL_SMOOTHING * (frame.primaryDb - this.levelDb);
    this.levelsDb.push(0, gain < 1 && frame.background ? this.levelDb : UNCONCERNED_DB);
    return gain > 0 && this.levelsDb.at(this.delayFrames) < this.levelDb + TRUE_FALL_DB;
  }
}
