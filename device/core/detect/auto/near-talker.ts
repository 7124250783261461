import { clamp } from "../../dsp/math.ts";
import { FRAMES_PER_SECOND } from "../../frames.ts";
import type { f32, i32 } from "../../intrinsics.ts";

/** The logit's excess over the first, up to the second, adds up frame by frame. A near talker gives the proof in a word. */
const CLOSE_THRESHOLD = 2.75;
const LARGEST_EXCESS = 1.5;
const PROOF = 30.0;
/** A room's echoes make the odd distant word seem nearly so. Such a hint is believed just long enough to find a word's end. */
const HINT = 8.0;
const HINT_FRAMES = 2 * FRAMES_PER_SECOND;
/** They are taken to have left when nobody has spoken for this much longer than distant voices have. */
const ABSENT_FRAMES = 60 * FRAMES_PER_SECOND;

/**
 * Whether a talker near one of the microphones has been heard. A radio that goes on keeps that in mind for as long as it
 * plays, and a quiet room forgets it, so that someone who has moved away is heard again.
 */
export class NearTalker {
  known = false;
  private evidence: f32 = 0;
  private hintFrames: i32 = 0;
  private absentFrames: i32 = ABSENT_FRAMES;

  /** So many frames have passed unheard, which count as those of a quiet room. */
  wait(frames: i32): void {
    this.hintFrames = Math.max(this.hintFrames - frames, 0);
    this.absentFrames = Math.min(this.absentFrames + frames, ABSENT_FRAMES);
  }

  /** Takes the logit that the talker is close, and whether anyone speaks. */
  push(close: f32, anyone: boolean): void {
    const excess = Math.min(close - CLOSE_THRESHOLD, LARGEST_EXCESS);
    this.evidence = anyone ? clamp(this.evidence + excess, 0, PROOF) : 0.0;
    this.hintFrames = this.evidence >= HINT ? HINT_FRAMES : Math.max(this.hintFrames - 1, 0);
    if (this.evidence === PROOF) this.absentFrames = 0;
    else if (this.absentFrames < ABSENT_FRAMES)
      this.absentFrames = Math.max(this.absentFrames + (anyone ? -1 : 1), 0);
    this.known = this.absentFrames < ABSENT_FRAMES || this.hintFrames > 0;
  }
}
