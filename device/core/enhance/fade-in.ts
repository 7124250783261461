import { clamp } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** A syllable holds its level for less than this, so nothing is removed before. The fade takes half as long. */
const WAIT_FRAMES = 20;
/** After this long, the start is no longer in doubt. */
const TRUSTED_FRAMES = 60;

/** The first sound heard passes for background, but may be the talker. This waits until it has proved to be noise. */
export class FadeIn {
  private frames: i32 = 0;

  /** Gives the gain of the noise estimate, from 0 to 1. A `word` doubles the wait. */
  push(word: boolean): f32 {
    if (this.frames < TRUSTED_FRAMES) this.frames = word ? -WAIT_FRAMES : this.frames + 1;
    return clamp((this.frames - WAIT_FRAMES) * (2 / WAIT_FRAMES), 0, 1);
  }
}
