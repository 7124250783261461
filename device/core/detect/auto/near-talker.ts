import { FRAMES_PER_SECOND } from "../../frames.ts";
import type { f32, i32 } from "../../intrinsics.ts";

/** A talker is near once the network has been this sure of it for a syllable's length. */
const CLOSE_THRESHOLD = 1.5;
const CLOSE_FRAMES = 10;
/** They are taken to have left when nobody has spoken for this much longer than distant voices have. */
const ABSENT_FRAMES = 60 * FRAMES_PER_SECOND;

/**
 * Whether a talker near one of the microphones has been heard. A radio that goes on keeps that in mind for as long as it
 * plays, and a quiet room forgets it, so that someone who has moved away is heard again.
 */
export class NearTalker {
  known = false;
  private closeFrames: i32 = 0;
  private absentFrames: i32 = 0;

  /** Takes the logit that the talker is close, and whether anyone speaks. */
  push(close: f32, anyone: boolean): void {
    this.closeFrames = anyone && close > CLOSE_THRESHOLD ? Math.min(this.closeFrames + 1, CLOSE_FRAMES) : 0;
    this.absentFrames = Math.max(Math.min(this.absentFrames + (anyone ? -1 : 1), ABSENT_FRAMES), 0);
    if (this.closeFrames === CLOSE_FRAMES) this.absentFrames = 0;
    this.known = this.closeFrames === CLOSE_FRAMES || (this.known && this.absentFrames < ABSENT_FRAMES);
  }
}
