// The forgetting-factor adjustment block of Martínez et al., section 2.1.
//
// Departures: the paper gives neither the automaton's levels nor the low factor, so they are ours. Its
// lattice adapts through a loud word and has to re-lock after it. Ours rests during the word, and re-locks
// because the noise has moved on meanwhile.
import type { f32, i32 } from "../intrinsics.ts";

/** A difference between the matched envelopes that only a talker well above the noise gives. */
const GREAT_DIFFERENCE_DB = 4;
/** The difference counts as low again under this. */
export const LOW_DIFFERENCE_DB = 1.5;
/** Re-locking lasts for this many learnt frames, and forgets this many times faster. */
const RELOCK_FRAMES = 10;
const RELOCK_SPEED = 3;

const LOCKED = 0;
const HIGH_SNR = 1;
const RELOCKING = 2;

export class ForgettingAutomaton {
  /** α for the present frame. */
  factor: f32;
  /** The envelopes' difference became great and has not yet become low. */
  highSnr: boolean = false;
  relocking: boolean = false;
  private readonly lockedFactor: f32;
  private readonly relockFactor: f32;
  private state: i32 = LOCKED;
  private relockFrames: i32 = 0;

  constructor(factor: f32) {
    this.factor = factor;
    this.lockedFactor = factor;
    this.relockFactor = 1 - RELOCK_SPEED * (1 - factor);
  }

  push(differenceDb: f32, learning: boolean): void {
    if (differenceDb > GREAT_DIFFERENCE_DB) {
      this.state = HIGH_SNR;
    } else if (this.state === HIGH_SNR && differenceDb < LOW_DIFFERENCE_DB) {
      this.state = RELOCKING;
      this.relockFrames = RELOCK_FRAMES;
    } else if (this.state === RELOCKING && learning) {
      this.relockFrames--;
      if (this.relockFrames === 0) this.state = LOCKED;
    }
    this.highSnr = this.state === HIGH_SNR;
    this.relocking = this.state === RELOCKING;
    this.factor = this.relocking ? this.relockFactor : this.lockedFactor;
  }
}
