import { FRAMES_PER_SECOND } from "../../frames.ts";
import type { i32 } from "../../intrinsics.ts";

const ABSENT_FRAMES = 60 * FRAMES_PER_SECOND;

/**
 * How long `talker: "near"` waits for a near talker who is silent. A radio that goes on keeps them in mind for as long as it
 * plays, and a minute of quiet lets them go, so that someone who has moved away is heard again.
 */
export class Presence {
  present = false;
  private absentFrames: i32 = ABSENT_FRAMES;

  /** Takes whether a near talker is surely speaking, and whether anyone is. */
  push(near: boolean, anyone: boolean): void {
    if (near) this.absentFrames = 0;
    else if (this.present) this.absentFrames = Math.max(this.absentFrames + (anyone ? -1 : 1), 0);
    this.present = this.absentFrames < ABSENT_FRAMES;
  }

  /** So many frames have passed unheard, which count as quiet. */
  wait(frames: i32): void {
    this.absentFrames = Math.min(this.absentFrames + frames, ABSENT_FRAMES);
    this.present = this.absentFrames < ABSENT_FRAMES;
  }
}
