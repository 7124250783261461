import type { f32, i32 } from "../intrinsics.ts";

/** 26 dB: more than any talker gains from being nearer one microphone of a pair. */
const DEAF_RATIO = 20;
const DEAF_FRAMES = 8;
/** A microphone that hears anything jumps this far above its usual spread. */
const RESPONSE_RATIO = 3;
const USUAL_RATE = 0.05;
/** Spreads under this are rounding. */
const LEAST_RANGE = 3;

/** Finds a microphone that gives only its own hiss: it stays level while the other hears something far louder. */
export class DeafnessWatch {
  deaf = false;
  private usualRange: f32 = 0;
  private drownedFrames: i32 = 0;

  /** Takes the spread of both microphones' samples in a frame. */
  push(range: i32, otherRange: i32): void {
    const spread = Math.max(range, LEAST_RANGE);
    if (spread > RESPONSE_RATIO * this.usualRange) {
      this.drownedFrames = 0;
      this.usualRange = spread;
    } else if (otherRange >= DEAF_RATIO * spread) {
      this.drownedFrames = Math.min(this.drownedFrames + 1, DEAF_FRAMES);
    }
    this.usualRange += USUAL_RATE * (spread - this.usualRange);
    this.deaf = this.drownedFrames === DEAF_FRAMES;
  }
}
