import { MAX_ECHO_DELAY_MS } from "../../capture/playback-queue.ts";
import { clamp, powerToDb } from "../../dsp/math.ts";
import { bandPower, BIN_FLOOR_POWER } from "../../dsp/short-time.ts";
import { FAULT_PLAYBACK_EARLY, FAULT_PLAYBACK_LATE, FAULT_PLAYBACK_RATE } from "../../events.ts";
import { FRAME_MS, STEP_FRAMES } from "../../frames.ts";
import { type f32, type i32, toInt } from "../../intrinsics.ts";

/** Loudness is compared over this many steps either way, which is 620 ms. */
const REACH = 31;
/** From 500 Hz to 3.5 kHz, where even a toy's loudspeaker sounds. */
const FIRST_BIN = 20;
const LAST_BIN = 140;
const LEAST_POWER = 100.0 * BIN_FLOOR_POWER * (LAST_BIN - FIRST_BIN);
/** A change of level counts up to this size, so that no one onset decides. */
const LARGEST_CHANGE_DB = 6;
const PARTS_PER_DB = 16;
const MEAN_RATE = 0.35;
/** Each loudness counts as wavering by 1.5 dB at least. Else one onset in common would make two steady sounds alike for good. */
const LEAST_VARIANCE = 576.0;
/** The correlations remember about three seconds. Unrelated voices stay well under the threshold. */
const RATE = 0.007;
const LEAST_CORRELATION = 0.5;
/** The likeness must outlast this many steps of playback that would have shown the delay. */
const PROOF_STEPS = 100;
const HINT_STEPS = 10;

/** The recent changes in one signal's loudness. */
class Loudness {
  readonly changes = new Int8Array(REACH + 1);
  power: f32 = LEAST_VARIANCE;
  private meanDb: f32 = 0;

  push(bins: Int32Array): void {
    const db = powerToDb(LEAST_POWER + bandPower(bins, FIRST_BIN, LAST_BIN));
    if (this.meanDb === 0) this.meanDb = db;
    const change = toInt(PARTS_PER_DB * clamp(db - this.meanDb, -LARGEST_CHANGE_DB, LARGEST_CHANGE_DB));
    this.meanDb += MEAN_RATE * (db - this.meanDb);
    this.changes.copyWithin(1, 0, REACH);
    this.changes[0] = change;
    this.power += RATE * (change * change + LEAST_VARIANCE - this.power);
  }
}

/** Says why no delay is found, if the microphone's loudness shows that it does hear the playback. */
export class TimingWatch {
  /** The FAULT bit that holds now, if any. */
  fault: i32 = 0;
  /** The steps by which the loudness follows, if it clearly does and the canceller reaches that far, or else −1. */
  delaySteps: i32 = -1;
  private readonly played = new Loudness();
  private readonly heard = new Loudness();
  /** By how many steps the echo follows the playback, from −REACH to REACH. */
  private readonly correlations = new Float32Array(2 * REACH + 1);
  private likeSteps: i32 = 0;

  pushPlayed(bins: Int32Array): void {
    this.played.push(bins);
  }

  /** `telling` is whether the playback is rich enough for a delay to be found from it, as a beep is not. */
  pushHeard(bins: Int32Array, telling: boolean): void {
    this.heard.push(bins);
    const played = this.played.changes;
    const heard = this.heard.changes;
    const correlations = this.correlations;
    let best = 0;
    for (let at = 0; at <= 2 * REACH; at++) {
      const product = at < REACH ? played[0] * heard[REACH - at] : heard[0] * played[at - REACH];
      correlations[at] += RATE * (product + 0.001 - correlations[at]);
      if (correlations[at] > correlations[best]) best = at;
    }
    const alike = correlations[best] > LEAST_CORRELATION * Math.sqrt(this.played.power * this.heard.power);
    if (telling) this.likeSteps = alike ? Math.min(this.likeSteps + 1, PROOF_STEPS) : 0;
    const delayMs = (best - REACH) * STEP_FRAMES * FRAME_MS;
    this.delaySteps =
      this.likeSteps > HINT_STEPS && delayMs >= 0 && delayMs <= MAX_ECHO_DELAY_MS ? best - REACH : -1;
    if (this.likeSteps < PROOF_STEPS) this.fault = 0;
    else if (delayMs < 0) this.fault = FAULT_PLAYBACK_LATE;
    else this.fault = delayMs > MAX_ECHO_DELAY_MS ? FAULT_PLAYBACK_EARLY : FAULT_PLAYBACK_RATE;
  }

  /** The delay has been found. */
  clear(): void {
    this.likeSteps = 0;
    this.fault = 0;
  }
}
