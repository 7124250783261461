import { clamp } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** A syllable holds its level for less than this, so nothing is removed before. The fade takes half as long. */
const WAIT_FRAMES = 20;
/** After this long, the start is no longer in doubt. */
const TRUSTED_FRAMES = 60;
/** Noise does not fall this far under its own mean level. */
const FALL_DB = 8;

/** The first sound heard passes for background, but may be the talker. This waits until it has proved to be noise. */
export class FadeIn {
  /** Of the noise estimate: from 0 to 1. */
  gain: f32 = 0;
  private frames: i32 = 0;
  private meanDb: f32 = 0;
  private meanFrames: i32 = 0;

  /** Returns true if the frame shows that the earlier ones were not background. A `word` doubles the wait. */
  push(levelDb: f32, background: boolean, word: boolean): boolean {
    if (this.frames === TRUSTED_FRAMES) return false;
    const falseStart = background && this.meanFrames > 0 && levelDb < this.meanDb - FALL_DB;
    if (background) {
      this.meanFrames = falseStart ? 1 : Math.min(this.meanFrames + 1, TRUSTED_FRAMES);
      this.meanDb += (levelDb - this.meanDb) / this.meanFrames;
    }
    this.frames = word ? -WAIT_FRAMES : falseStart ? Math.min(this.frames, 0) : this.frames + 1;
    this.gain = clamp((this.frames - WAIT_FRAMES) * (2 / WAIT_FRAMES), 0, 1);
    return falseStart;
  }
}
