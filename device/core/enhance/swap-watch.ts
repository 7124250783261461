// Not in Martínez et al., who take the wiring as given.
//
// A talker near one microphone shows as bursts that are louder there than the usual sound is. Each burst
// votes for its microphone. A radio is either the usual sound itself, or goes on for longer than a command.
import { clamp, clampInt } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** The usual level and difference start as means over this many frames. */
const SETTLING_FRAMES = 50;
/** Then they follow the medians, in steps so small that a word barely moves them. */
const DIFFERENCE_STEP_DB = 0.02;
const LEVEL_STEP_DB = 0.05;
/** A burst is this much nearer one microphone than usual, and this much louder there, for a vowel's length. */
const NEAR_DB = 2.5;
const RISE_DB = 3;
const VOWEL_FRAMES = 8;
/** Over the background, a mouth shows more of its nearness: this share of its rise. A distant talker does not. */
const NEAR_SHARE = 0.4;
/** A sound this far over the usual, and no nearer the reference, speaks for the primary. */
const PEAK_DB = 12;
/** It ends at a pause of this length. */
const PAUSE_FRAMES = 45;
/** A radio's fainter syllables are no pause: this much nearer the reference keeps a burst going. */
const LINGER_DB = 1.3;
/** A longer burst could be a broadcast, unless it is as near as only a mouth gets. */
const COMMAND_FRAMES = 100;
const MOUTH_DB = 6.5;
/** Three bursts at the reference make a report. */
const SWAPPED_VOTES = 3;
/** A wrong report costs more than a late one, so a burst at the primary counts double and is remembered. */
const LEAST_VOTES = -9;
/** Bursts a minute apart do not add up: in hours of listening, something will happen near the reference. */
const STALE_FRAMES = 6000;

export class SwapWatch {
  swapped: boolean = false;
  private usualDifferenceDb: f32 = 0;
  private usualLevelDb: f32 = 0;
  private settledFrames: i32 = 0;
  private primaryFrames: i32 = 0;
  private referenceFrames: i32 = 0;
  private pauseFrames: i32 = 0;
  private burstFrames: i32 = 0;
  private heardFrames: i32 = 0;
  private burstNearDb: f32 = 0;
  private idleFrames: i32 = 0;
  private votes: i32 = 0;

  /** Takes each microphone's level in the band of a voice, smoothed over about 40 ms. */
  push(primaryDb: f32, referenceDb: f32): void {
    const nearDb = primaryDb - referenceDb - this.usualDifferenceDb;
    const riseDb = primaryDb - this.usualLevelDb;
    if (this.settledFrames < SETTLING_FRAMES) {
      this.settledFrames++;
      this.usualDifferenceDb += nearDb / this.settledFrames;
      this.usualLevelDb += riseDb / this.settledFrames;
      return;
    }
    this.usualDifferenceDb += nearDb > 0 ? DIFFERENCE_STEP_DB : -DIFFERENCE_STEP_DB;
    this.usualLevelDb += riseDb > 0 ? LEVEL_STEP_DB : -LEVEL_STEP_DB;

    const atPrimary = (nearDb > NEAR_DB && riseDb > RISE_DB) || (nearDb > -LINGER_DB && riseDb > PEAK_DB);
    const atReference =
      -nearDb > clamp(NEAR_SHARE * (riseDb - nearDb), NEAR_DB, MOUTH_DB) && riseDb - nearDb > RISE_DB;
    this.primaryFrames = atPrimary ? Math.min(this.primaryFrames + 1, VOWEL_FRAMES) : 0;
    this.referenceFrames = atReference ? Math.min(this.referenceFrames + 1, VOWEL_FRAMES) : 0;
    const heard = Math.max(this.primaryFrames, this.referenceFrames) === VOWEL_FRAMES;
    const inBurst = this.heardFrames > 0;
    const lingers = inBurst && this.burstNearDb < 0 && nearDb < -LINGER_DB && riseDb - nearDb > RISE_DB;
    if (heard) {
      this.heardFrames = Math.min(this.heardFrames + 1, COMMAND_FRAMES);
      this.burstNearDb += (nearDb - this.burstNearDb) / this.heardFrames;
    }
    if (heard || lingers) {
      this.burstFrames = Math.min(this.burstFrames + this.pauseFrames + 1, COMMAND_FRAMES);
      this.pauseFrames = 0;
    } else if (inBurst) {
      this.pauseFrames++;
      if (this.pauseFrames === PAUSE_FRAMES) this.vote();
    }
    this.idleFrames = heard ? 0 : Math.min(this.idleFrames + 1, STALE_FRAMES);
    if (this.idleFrames === STALE_FRAMES && !this.swapped) this.votes = Math.min(this.votes, 0);
  }

  private vote(): void {
    const couldBeRadio = this.burstFrames === COMMAND_FRAMES && this.burstNearDb > -MOUTH_DB;
    const vote = this.burstNearDb > -NEAR_DB ? -2 : couldBeRadio ? -1 : 1;
    this.votes = clampInt(this.votes + vote, LEAST_VOTES, 2 * SWAPPED_VOTES);
    this.swapped = this.votes >= (this.swapped ? 1 : SWAPPED_VOTES);
    this.burstFrames = 0;
    this.heardFrames = 0;
    this.pauseFrames = 0;
  }
}
