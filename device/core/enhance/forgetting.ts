// The forgetting-factor adjustment block of Martínez et al., section 2.1: a low factor is used when a low
// difference between the channels' envelopes follows a great one.
//
// Departures:
// - The paper gives neither the levels nor the low factor, so they are ours.
// - Its lattice adapts through a loud word and has to re-lock after it. Ours rests during the word, and
//   re-locks because the noise has moved on meanwhile.
// - It also re-locks when steady noise is suddenly cancelled less, as when a window is opened.
import type { f32, i32 } from "../intrinsics.ts";

/** The difference is great over the first, and low again under the second. */
const GREAT_DIFFERENCE_DB = 4;
const LOW_DIFFERENCE_DB = 1.5;
/** Re-locking lasts for this many frames of background, and forgets this many times faster. */
const RELOCK_FRAMES = 10;
const RELOCK_SPEED = 4;
/** The lock is lost when steady background is cancelled this much less than usual for this long. */
const UNLOCKED_DROP_DB = 3;
const UNLOCKED_FRAMES = 15;

/** Its states are locked, high SNR and re-locking. */
export class ForgettingAutomaton {
  /** α for the present frame. */
  factor: f32;
  /** The envelopes' difference became great and has not yet become low. */
  highSnr: boolean = false;
  relocking: boolean = false;
  private readonly lockedFactor: f32;
  private relockFrames: i32 = 0;
  private droppedFrames: i32 = 0;

  constructor(factor: f32) {
    this.factor = factor;
    this.lockedFactor = factor;
  }

  /** `differenceDb` is between the matched envelopes, and `steadyDropDb` is 0 unless the sound is steady. */
  push(differenceDb: f32, steadyDropDb: f32, background: boolean): void {
    this.droppedFrames =
      steadyDropDb > UNLOCKED_DROP_DB ? Math.min(this.droppedFrames + 1, UNLOCKED_FRAMES) : 0;
    if (this.droppedFrames === UNLOCKED_FRAMES || (this.highSnr && differenceDb < LOW_DIFFERENCE_DB)) {
      this.highSnr = false;
      this.relockFrames = RELOCK_FRAMES;
    } else if (differenceDb > GREAT_DIFFERENCE_DB) {
      this.highSnr = true;
      this.relockFrames = 0;
    } else if (this.relocking && background) {
      this.relockFrames--;
    }
    this.relocking = this.relockFrames > 0;
    this.factor = this.relocking ? 1 - RELOCK_SPEED * (1 - this.lockedFactor) : this.lockedFactor;
  }
}
