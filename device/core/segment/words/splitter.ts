// Word boundaries after Karpov, Drozdova, Shagrova and Shevchenko, "Entropy-based detection of the words
// boundaries of continuous speech". The first stage, here, divides an utterance into groups at its pauses,
// and the second (dips.ts) divides each group into words.
//
// Departures:
// - The paper needs the whole phrase. Here a cursor follows about a second behind the utterance's known
//   end, and the first stage's minimum and maximum are running ones, so memory does not grow with length.
// - The paper discards what lies under the second threshold. That is mostly consonants, so here the
//   words of a group abut.
// - A word has a least length, which is longer for the last of a group: speakers slow down before a pause.
import type { f32, i32 } from "../../intrinsics.ts";
import type { Settings } from "../../settings.ts";
import { EntropyContour, STEPS_PER_BIT } from "./contour.ts";
import { DipFinder, LONGEST_DIP_FRAMES, thresholdBetween } from "./dips.ts";

/** A word after a pause may be a bare vowel. Any other has a dip's consonants before its own. */
const SHORTEST_FIRST_WORD_FRAMES = 4;
const SHORTEST_WORD_FRAMES = 10;
const SHORTEST_LAST_WORD_FRAMES = 35;
/** A group that is shorter than this is one word, spoken on its own. */
const SHORTEST_PHRASE_FRAMES = 75;
/** The frames before an utterance that show how low its pauses will be. */
const BACKGROUND_FRAMES = 30;
/** The minimum counts as no further under the maximum than this, 54 dB, or digital silence would set it. */
const WIDEST_RANGE_BITS = 9;
/** The minimum and maximum close in by this much each frame, 2 dB a second, to follow a long utterance. */
const DRIFT_STEPS = 0.04;
/** Where the age of a word that never ends stops, after four months. */
const OLDEST_AGE = 0x3fffffff;

export class WordSplitter {
  /** The first and last frame of the word that `nextWord` found. */
  wordStartAge: i32 = 0;
  wordEndAge: i32 = 0;
  private readonly groupK: f32;
  private readonly pauseFrames: i32;
  private readonly lookAheadFrames: i32;
  private readonly contour: EntropyContour;
  private readonly dips: DipFinder;
  private active = false;
  private closed = false;
  /** The current word's first frame, the next frame to examine, and the utterance's last known frame. */
  private startAge: i32 = 0;
  private cursorAge: i32 = 0;
  private endAge: i32 = 0;
  private firstOfGroup = true;
  /** The next frame that `min` and `max` are to take in. */
  private scoutAge: i32 = 0;
  private min: f32 = 0;
  private max: f32 = 0;
  /** Frames under the first threshold just before the cursor. */
  private lowFrames: i32 = 0;

  constructor(settings: Settings, maxAgeFrames: i32) {
    this.groupK = settings.wordGroupK;
    this.pauseFrames = settings.wordGroupFrames;
    this.lookAheadFrames = SHORTEST_PHRASE_FRAMES + settings.wordGroupFrames;
    this.contour = new EntropyContour(maxAgeFrames + this.lookAheadFrames + LONGEST_DIP_FRAMES);
    this.dips = new DipFinder(settings.wordSplitK, settings.wordSplitFrames);
  }

  /** Takes every frame, speech or not. All ages count back from this one. */
  push(weighted: Int32Array, energyDb: f32): void {
    this.contour.push(weighted, energyDb);
    if (!this.active) return;
    this.startAge = Math.min(this.startAge + 1, OLDEST_AGE);
    this.cursorAge++;
    this.scoutAge++;
    this.endAge++;
  }

  open(age: i32): void {
    this.active = true;
    this.closed = false;
    this.startAge = age;
    this.cursorAge = age;
    this.endAge = age;
    this.scoutAge = age;
    this.lowFrames = 0;
    this.max = this.contour.at(age);
    this.min = this.max;
    for (let i = 1; i <= BACKGROUND_FRAMES; i++) this.min = Math.min(this.min, this.contour.at(age + i));
    this.beginGroup();
  }

  /** The utterance is now known to include every frame up to this one. */
  extend(age: i32): void {
    this.endAge = Math.min(this.endAge, age);
  }

  close(): void {
    this.closed = true;
  }

  /** Whether another word is complete. Call it until it says no. */
  nextWord(): boolean {
    if (!this.active) return false;
    const lastAge = this.closed ? this.endAge : this.endAge + this.lookAheadFrames;
    while (this.cursorAge >= lastAge) {
      const found = this.examine(this.cursorAge);
      this.cursorAge--;
      if (found) return true;
    }
    if (!this.closed) return false;
    this.finishWord(this.endAge, 0);
    this.active = false;
    return true;
  }

  private examine(age: i32): boolean {
    this.scoutTo(Math.max(age - this.lookAheadFrames, this.endAge));
    const min = Math.max(this.min, this.max - WIDEST_RANGE_BITS * STEPS_PER_BIT);
    const threshold = thresholdBetween(min, this.max, this.groupK);
    const lowFrames = this.lowFrames;
    const low = this.contour.at(age) < threshold;
    this.lowFrames = low ? Math.min(lowFrames + 1, OLDEST_AGE) : 0;

    if (!low && lowFrames >= this.pauseFrames) {
      this.beginGroup();
      // Anything too short for a word, on either side of the pause, stays with its neighbour.
      const pauseAge = age + lowFrames;
      if (this.startAge - pauseAge < SHORTEST_FIRST_WORD_FRAMES || age - this.endAge < SHORTEST_WORD_FRAMES) {
        return false;
      }
      this.finishWord(pauseAge + 1, age);
      return true;
    }

    const boundaryAge = this.dips.step(this.contour, age);
    const shortest = this.firstOfGroup ? SHORTEST_FIRST_WORD_FRAMES : SHORTEST_WORD_FRAMES;
    if (boundaryAge < 0 || this.startAge - boundaryAge < shortest) return false;
    let limitAge = boundaryAge - SHORTEST_LAST_WORD_FRAMES;
    if (this.firstOfGroup) limitAge = Math.min(limitAge, this.startAge - SHORTEST_PHRASE_FRAMES);
    if (this.groupEndsBy(limitAge, age, threshold)) return false;
    this.firstOfGroup = false;
    this.finishWord(boundaryAge + 1, boundaryAge);
    return true;
  }

  private beginGroup(): void {
    this.firstOfGroup = true;
    this.dips.beginGroup();
  }

  private scoutTo(age: i32): void {
    while (this.scoutAge >= age) {
      const value = this.contour.at(this.scoutAge);
      this.min = Math.min(this.min + DRIFT_STEPS, value);
      this.max = Math.max(this.max - DRIFT_STEPS, value);
      this.scoutAge--;
    }
  }

  /** Whether a pause, or the utterance's end, comes between the cursor and `limitAge`. */
  private groupEndsBy(limitAge: i32, cursorAge: i32, threshold: f32): boolean {
    let lowFrames = this.lowFrames;
    for (let age = cursorAge - 1; age >= this.endAge && lowFrames < this.pauseFrames; age--) {
      if (this.contour.at(age) < threshold) lowFrames++;
      else if (age <= limitAge) return false;
      else lowFrames = 0;
    }
    return true;
  }

  private finishWord(endAge: i32, nextStartAge: i32): void {
    this.wordStartAge = this.startAge;
    this.wordEndAge = endAge;
    this.startAge = nextStartAge;
  }
}
