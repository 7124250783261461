import { clampInt, round } from "../../dsp/math.ts";
import { SILENCE_DB } from "../../frames.ts";
import { type i32, quotient } from "../../intrinsics.ts";
import type { Signals } from "../../signals.ts";

/** Enough for the oldest step that the network can go back to, and what lies before it. */
const KEPT_FRAMES = 256;
/** A step's phone lies in this many frames up to its end, with some of the vowel next to it. */
const NEAR_FRAMES = 28;
/** What came before is judged over this long, which spans the gaps between a television's syllables. */
const BEFORE_FRAMES = 50;
/** The talker's level is let down by a decibel in this many steps. */
const STEPS_PER_DB = 8;

/** Tells a talker from fainter voices, such as a television's, by the level of each of the network's steps. */
export class Loudness {
  /** How far the step lies over the speech before it, and under the talker. */
  riseDb: i32 = 0;
  depthDb: i32 = 0;
  private readonly levelsDb = new Uint8Array(KEPT_FRAMES);
  private newest: i32 = 0;
  /** In units of 1 / STEPS_PER_DB. */
  private talker: i32 = 0;

  push(signals: Signals): void {
    if (signals.opening) this.levelsDb.fill(0, 0, KEPT_FRAMES);
    this.newest = (this.newest + 1) % KEPT_FRAMES;
    this.levelsDb[this.newest] = signals.held ? 0 : clampInt(round(signals.energyDb - SILENCE_DB), 0, 255);
  }

  /** The next talker may be anyone. */
  forget(): void {
    this.talker = 0;
  }

  /** Of the step that ended so many frames ago. Only one that is `spoken` can raise the talker's level, so a bang does not. */
  measure(age: i32, spoken: boolean): void {
    const levelDb = this.highest(age, NEAR_FRAMES);
    this.riseDb = levelDb - this.highest(age + NEAR_FRAMES, BEFORE_FRAMES);
    this.talker = Math.max(this.talker - 1, spoken ? levelDb * STEPS_PER_DB : 0);
    this.depthDb = quotient(this.talker, STEPS_PER_DB) - levelDb;
  }

  private highest(fromAge: i32, frames: i32): i32 {
    let highest = 0;
    for (let age = fromAge; age < fromAge + frames; age++)
      highest = Math.max(highest, this.levelsDb[(this.newest - age) & (KEPT_FRAMES - 1)]);
    return highest;
  }
}
