// Brings speech to one level. Only what a method calls speech sets the gain, so silence, noise and echo cannot raise it.
// The output is younger than the verdicts, so a sound that stands out is lifted on trust until they have caught up.
import { clamp, dbToPower, powerToDb, round } from "../dsp/math.ts";
import { Timeline } from "../dsp/timeline.ts";
import { VERDICT_QUIET } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { SpeechLevel } from "./speech-level.ts";

const FULL_SCALE_DB = 90.31;
const MOST_GAIN_DB = 42;
/** Peaks of speech lie within this of its level. None may pass that, or come nearer to full scale than the second. */
const CREST_DB = 20;
const HEADROOM_DB = 0.5;
/** In a frame: how fast the gain follows the talker's level, comes back after a peak, and falls in a pause. */
const FOLLOW_DB = 1.5;
const RECOVERY_DB = 0.3;
const CLOSING_DB = 4;
/** The background is a level that about nine frames of it in ten stay under. It falls fast when far too high. */
const BACKGROUND_RISE_DB = 0.45;
const BACKGROUND_FALL_DB = 0.05;
const BACKGROUND_SLACK_DB = 10;
/** A frame stands out once it is this far over the background. */
const MARGIN_DB = 4;
/** Both are measured above about this many radians a frame, or 400 Hz. A frame holds too little of a rumble to even it out. */
const RUMBLE_RADIANS = 25;
/** How long a sound may be lifted without a verdict, beyond the verdict's own delay. Quiet wins the time back. */
const TRUSTED_FRAMES = 20;

export class AutoGain {
  private readonly hop: i32;
  private readonly targetDb: f32;
  private readonly ceilingDb: f32;
  /** How much older than the output the frame is that a verdict is about. */
  private readonly lagFrames: i32;
  private readonly powers: Timeline;
  private readonly upperPowers: Timeline;
  private rumble: f32 = 0;
  private readonly speech = new SpeechLevel();
  private backgroundDb: f32 = FULL_SCALE_DB;
  private trustFrames: i32 = 0;
  /** What the talker needs, what the peaks allow, and what a pause leaves. */
  private neededDb: f32 = 0;
  private allowedDb: f32 = MOST_GAIN_DB;
  private openDb: f32 = 0;
  private gain: f32 = 1;

  constructor(settings: Settings, verdictDelay: i32) {
    this.hop = settings.hop;
    this.targetDb = FULL_SCALE_DB + settings.autoGainDb;
    this.ceilingDb = Math.min(this.targetDb + CREST_DB, FULL_SCALE_DB - HEADROOM_DB);
    this.lagFrames = verdictDelay - settings.outputDelayFrames;
    this.powers = new Timeline(this.lagFrames);
    this.upperPowers = new Timeline(this.lagFrames);
  }

  push(signals: Signals): void {
    const samples = signals.output!;
    const end = signals.outputAt + this.hop;
    const rate = RUMBLE_RADIANS / this.hop;
    let squares: f32 = 0;
    let upperSquares: f32 = 0;
    let peak = 1;
    for (let at = signals.outputAt; at < end; at++) {
      const upper = samples[at] - this.rumble;
      this.rumble += rate * upper;
      upperSquares += upper * upper;
      squares += samples[at] * samples[at];
      peak = Math.max(peak, Math.abs(samples[at]));
    }
    const upperPower = 1 + upperSquares / this.hop;
    this.powers.push(0, 1 + squares / this.hop);
    this.upperPowers.push(0, upperPower);
    this.learn(signals.verdict);
    const lifted = this.isLifted(powerToDb(upperPower), signals);
    this.openDb = Math.max(lifted ? this.neededDb : this.openDb - CLOSING_DB, 0);
    const roomDb = this.ceilingDb - powerToDb(peak * peak);
    this.allowedDb = Math.min(Math.min(this.allowedDb + RECOVERY_DB, MOST_GAIN_DB), roomDb);
    const gainDb = Math.min(Math.min(this.neededDb, this.openDb), this.allowedDb);
    this.apply(samples, signals.outputAt, dbToPower(0.5 * gainDb));
  }

  private learn(verdict: i32): void {
    const speech = this.speech;
    speech.push(Math.max(this.powers.at(this.lagFrames), 1), verdict);
    const wantedDb = speech.known ? Math.min(this.targetDb - speech.levelDb, MOST_GAIN_DB) : 0.0;
    this.neededDb += clamp(wantedDb - this.neededDb, -FOLLOW_DB, FOLLOW_DB);
    if (verdict !== VERDICT_QUIET || speech.isSpeaking()) return;
    const overDb = powerToDb(Math.max(this.upperPowers.at(this.lagFrames), 1)) - this.backgroundDb;
    if (overDb > 0) this.backgroundDb += BACKGROUND_RISE_DB;
    else this.backgroundDb -= overDb < -BACKGROUND_SLACK_DB ? -0.1 * overDb : BACKGROUND_FALL_DB;
  }

  private isLifted(levelDb: f32, signals: Signals): boolean {
    const loud = levelDb > this.backgroundDb + MARGIN_DB;
    const longest = this.lagFrames + TRUSTED_FRAMES;
    if (this.speech.isSpeaking()) this.trustFrames = longest;
    else
      this.trustFrames = loud ? Math.max(this.trustFrames - 1, 0) : Math.min(this.trustFrames + 1, longest);
    if (this.speech.isSpeaking() && signals.verdict !== VERDICT_QUIET) return true;
    return loud && this.trustFrames > 0 && (!signals.echoing || signals.talkerLogit > 0);
  }

  /** Glides to the new gain over the frame, or by the first sample that the old one would take too high. */
  private apply(samples: Int16Array, from: i32, gain: f32): void {
    const highest = dbToPower(0.5 * this.ceilingDb) / this.gain;
    let reach = 0;
    while (reach < this.hop - 1 && Math.abs(samples[from + reach]) <= highest) reach++;
    const step = (this.gain - gain) / (reach + 1);
    for (let i = 0; i < this.hop; i++)
      samples[from + i] = round(samples[from + i] * (gain + step * Math.max(reach - i, 0)));
    this.gain = gain;
  }
}
