import { FRAMES_PER_SECOND } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** No noise and no voice keeps its spread this exactly from frame to frame. */
const TOLERANCE = 0.02;
const LEAST_RANGE = 100;
const TONE_FRAMES = 3 * FRAMES_PER_SECOND;
/** A sound added to the tone leaves the spread as large or larger. This much less, soon after, is the tone's end. */
const ENDED_SHARE = 0.7;
const ENDING_FRAMES = FRAMES_PER_SECOND;

/**
 * Notices an input that is one unvarying wave, such as a test tone or a bus that oscillates.
 * It holds no speech, and what the stages learn from it is wrong for whatever follows.
 */
export class ToneWatch {
  sounding = false;
  /** True for the one frame in which such a wave has given way to something else. */
  ended = false;
  private range: f32 = 0;
  private steadyFrames: i32 = 0;
  private toneRange: f32 = 0;
  private framesSinceTone: i32 = ENDING_FRAMES;

  /** Takes the spread of a frame's samples. */
  push(range: i32): void {
    const steady = range >= LEAST_RANGE && Math.abs(range - this.range) <= TOLERANCE * range;
    if (!steady) this.range = range;
    this.steadyFrames = steady ? Math.min(this.steadyFrames + 1, TONE_FRAMES) : 0;
    this.sounding = this.steadyFrames === TONE_FRAMES;
    if (this.sounding) this.toneRange = range;
    this.framesSinceTone = this.sounding ? 0 : Math.min(this.framesSinceTone + 1, ENDING_FRAMES);
    this.ended = this.framesSinceTone < ENDING_FRAMES && range < ENDED_SHARE * this.toneRange;
    if (this.ended) this.framesSinceTone = ENDING_FRAMES;
  }
}
