import type { i32 } from "../intrinsics.ts";
import { Timeline } from "../dsp/timeline.ts";
import type { Cancellation } from "../enhance/cancellation.ts";

/** A frame this much louder at the primary itself than the newest was more than noise. */
const TRUE_FALL_DB = 1;
/** The methods' own smoothing draws the fall out for this long after the fade. */
const AFTER_FRAMES = 10;
/** Marks a frame that is not in question. */
const UNCONCERNED_DB = 1000;

/**
 * As the canceller sets in, the noise falls. To a method that goes by level, that looks like the end of a word
 * that the stream began in. This tells the two apart: a word's end shows before cancellation too.
 */
export class FadeInVeto {
  private readonly delayFrames: i32;
  private readonly levelsDb: Timeline;
  private afterFrames: i32 = 0;

  constructor(delayFrames: i32) {
    this.delayFrames = delayFrames;
    this.levelsDb = new Timeline(delayFrames);
  }

  /** Returns true if the frame `delayFrames` ago was only noise that had yet to be cancelled. */
  push(frame: Cancellation): boolean {
    this.afterFrames = frame.fade < 1 ? 0 : Math.min(this.afterFrames + 1, AFTER_FRAMES);
    const concerned = this.afterFrames < AFTER_FRAMES && frame.background;
    this.levelsDb.push(0, concerned ? frame.primaryDb : UNCONCERNED_DB);
    return frame.fade > 0 && this.levelsDb.at(this.delayFrames) < frame.primaryDb + TRUE_FALL_DB;
  }
}
