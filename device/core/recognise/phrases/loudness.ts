// Tells a talker from fainter voices, such as a television's. Speech before a phrase or after it counts against the
// phrase, as blanks do where the network heard phones; but the further it lies under the talker's level, the less.
import { clampInt, round } from "../../dsp/math.ts";
import { SILENCE_DB } from "../../frames.ts";
import { type i32, quotient } from "../../intrinsics.ts";
import type { Signals } from "../../signals.ts";
import { DROWN_DB, FADING_DB, FAINT_COST, FAINT_DB } from "./tuning.ts";
import { PHRASES_TUNING } from "./weights.ts";

/** Enough for the oldest step that the network can go back to, and the frames before it. It is a power of two. */
const KEPT_FRAMES = 256;
/** A step's level is the highest between the first two ages of it, which hold its phone. Up to the third lies its syllable. */
const NEAREST_FRAME = 6;
const FURTHEST_FRAME = 24;
const SYLLABLE_FRAME = 40;
/** The loudest part of a first syllable may come this long after the step that shows its first phone. */
const ONSET_FRAMES = 12;
/** What came before a phrase is judged over this many steps, which span the gaps between syllables; and over the nearest. */
const BEFORE_STEPS = 15;
export const NEAR_STEPS = 5;
/** The talker's level is let down by a decibel in this many steps. */
const STEPS_PER_DB = 32;
/** The syllables of a voice that is 15 dB under the talker's lie about this far under the talker's loudest. */
const BACKGROUND_DB = 17;

export const WHOLE_SHARE = 16;

function shareAt(depthDb: i32): i32 {
  const share = quotient((BACKGROUND_DB - depthDb) * WHOLE_SHARE, PHRASES_TUNING[FADING_DB]);
  return clampInt(share, 0, WHOLE_SHARE);
}

export class Loudness {
  /** How far the last step counts as the talker's, out of WHOLE_SHARE. */
  share: i32 = WHOLE_SHARE;
  /** How far it may be the faint end of one of the talker's syllables. */
  syllableShare: i32 = WHOLE_SHARE;
  /** What the speech before that step costs a phrase that begins with it, and the part from the last NEAR_STEPS. */
  entryCost: i32 = 0;
  nearCost: i32 = 0;
  /** A new talker has begun within the last NEAR_STEPS. It is so for one step. */
  drowning = false;
  private readonly framesDb = new Uint8Array(KEPT_FRAMES);
  private newest: i32 = 0;
  /** Of the last steps, the newest first: the level, and what a blank would have cost. */
  private readonly stepsDb = new Uint8Array(BEFORE_STEPS);
  private readonly blankCosts = new Int16Array(BEFORE_STEPS);
  /** The talker's level, now and NEAR_STEPS ago, in units of 1 / STEPS_PER_DB. */
  private talker: i32 = 0;
  private former: i32 = 0;

  push(signals: Signals): void {
    if (signals.opening) this.framesDb.fill(0, 0, KEPT_FRAMES);
    this.newest = (this.newest + 1) % KEPT_FRAMES;
    this.framesDb[this.newest] = signals.held ? 0 : clampInt(round(signals.energyDb - SILENCE_DB), 0, 255);
  }

  /** The next talker may be anyone. */
  forget(): void {
    this.talker = 0;
    this.former = 0;
    this.excuse();
  }

  /** The speech so far has been told of, and counts against no phrase. */
  excuse(): void {
    this.blankCosts.fill(0, 0, BEFORE_STEPS);
  }

  /** Takes the step that ended so many frames ago. Only one with a phone can raise the talker's level, so a bang does not. */
  measure(age: i32, blankCost: i32): void {
    const levelDb = this.highest(age + NEAREST_FRAME, age + FURTHEST_FRAME);
    this.weighEntry(this.highest(Math.max(age - ONSET_FRAMES, 0), age + FURTHEST_FRAME));
    this.stepsDb.copyWithin(1, 0, BEFORE_STEPS - 1);
    this.blankCosts.copyWithin(1, 0, BEFORE_STEPS - 1);
    this.stepsDb[0] = levelDb;
    this.blankCosts[0] = blankCost;
    this.talker = this.follow(this.talker, 0);
    this.former = this.follow(this.former, NEAR_STEPS);
    this.drowning = this.former > 0 && this.talker - this.former >= PHRASES_TUNING[DROWN_DB] * STEPS_PER_DB;
    if (this.drowning) this.former = this.talker;
    const talkerDb = quotient(this.talker, STEPS_PER_DB);
    this.share = shareAt(talkerDb - levelDb);
    this.syllableShare = shareAt(talkerDb - this.highest(age + NEAREST_FRAME, age + SYLLABLE_FRAME));
  }

  private follow(level: i32, stepsAgo: i32): i32 {
    return Math.max(level - 1, this.blankCosts[stepsAgo] > 0 ? this.stepsDb[stepsAgo] * STEPS_PER_DB : 0);
  }

  private weighEntry(comingDb: i32): void {
    let cost = 0;
    for (let i = 0; i < BEFORE_STEPS; i++) {
      if (i === NEAR_STEPS) this.nearCost = quotient(cost, WHOLE_SHARE);
      if (this.blankCosts[i] > 0) cost += this.blankCosts[i] * shareAt(comingDb - this.stepsDb[i]);
    }
    const faintDb = quotient(this.talker, STEPS_PER_DB) - comingDb - PHRASES_TUNING[FAINT_DB];
    this.entryCost = quotient(cost, WHOLE_SHARE) + PHRASES_TUNING[FAINT_COST] * Math.max(faintDb, 0);
  }

  private highest(fromAge: i32, toAge: i32): i32 {
    let highest = 0;
    for (let age = fromAge; age <= toAge; age++)
      highest = Math.max(highest, this.framesDb[(this.newest - age) & (KEPT_FRAMES - 1)]);
    return highest;
  }
}
