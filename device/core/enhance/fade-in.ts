import { clamp } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** A syllable holds its level for less than this, so nothing is removed before. */
const WAIT_FRAMES = 20;
const FADE_FRAMES = 10;
/** Noise does not fall this far under its own mean level. */
const FALL_DB = 8;

/** The first sound heard passes for background, but may be the talker. This waits until it has proved steady. */
export class FadeIn {
  /** Of the noise estimate: from 0 to 1, where it stays. */
  gain: f32 = 0;
  private frames: i32 = 0;
  private meanDb: f32 = 0;

  /** Takes a frame of background. Returns true if it shows that the earlier ones were not. */
  push(levelDb: f32): boolean {
    if (this.frames === WAIT_FRAMES + FADE_FRAMES) return false;
    const falseStart = levelDb < this.meanDb - FALL_DB;
    this.frames = falseStart ? 1 : this.frames + 1;
    this.meanDb += (levelDb - this.meanDb) / this.frames;
    this.gain = clamp((this.frames - WAIT_FRAMES) / FADE_FRAMES, 0, 1);
    return falseStart;
  }
}
