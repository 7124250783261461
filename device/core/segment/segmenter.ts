// Turns any method's verdicts into utterances, by the rules of Weaver, Waheed and Salem, "An Entropy based
// Robust Speech Boundary Detection Algorithm for Realistic Noisy Environments": a run shorter than κ is
// dropped unless it lies within δ of a longer one, and runs within δ of each other merge. Here κ is the
// minimum speech and δ the minimum silence. To bound the audio that must be kept, a short run *before* an
// utterance joins it only across a gap of ONSET_GAP_FRAMES.
import { VERDICT_QUIET, VERDICT_SPEECH } from "../frames.ts";
import type { i32 } from "../intrinsics.ts";
import { type Settings, UNLIMITED_FRAMES } from "../settings.ts";

export const STEP_NONE = 0;
export const STEP_START = 1;
/** One more frame belongs to the utterance. */
export const STEP_FRAME = 2;
export const STEP_END = 3;

/** The closure of a stop, as in "stop". */
const ONSET_GAP_FRAMES = 8;
/** How long weak frames may wait for a sure one and still be counted with it. */
const PATIENCE_FRAMES = 15;

/** Push a verdict, then call `next` until it gives STEP_NONE. Ages count back from the verdict pushed last. */
export class Segmenter {
  /** The frame that the last step was about: an utterance's first, next or last. */
  age: i32 = 0;
  /** No step is about an older frame, at the start of an utterance and later on. */
  readonly maxStartAge: i32;
  maxPauseAge: i32;
  private readonly minSpeech: i32;
  private minSilence: i32;
  private readonly maxSpeech: i32;

  // A run that may yet become an utterance.
  private candidateSpan: i32 = 0;
  private candidateFrames: i32 = 0;
  private candidateSure = false;
  private quietFrames: i32 = 0;

  // The open utterance.
  open = false;
  private runSure = false;
  /** Its pause is long enough to end it. */
  ending = false;
  /** With phrases or commands, that is not enough: it ends when `stop` is called. */
  private readonly obedient: boolean;
  private stopped = false;
  private lastAge: i32 = 0;

  // How much of it the steps have told.
  announced = false;
  /** Set it to end the utterance before the next frame that is told, which then begins another. */
  splitting = false;
  /** The last utterance ended so, or at the maximum length. */
  continuing = false;
  private toldFrames: i32 = 0;
  private untoldAge: i32 = 0;

  constructor(settings: Settings) {
    this.minSpeech = settings.minSpeechFrames;
    this.minSilence = settings.minSilenceFrames;
    this.maxSpeech = settings.maxSpeechFrames;
    this.obedient = settings.recognises;
    this.maxStartAge = this.minSpeech + PATIENCE_FRAMES - 1;
    this.maxPauseAge = this.minSilence + PATIENCE_FRAMES;
  }

  tune(settings: Settings): void {
    this.minSilence = settings.minSilenceFrames;
    this.maxPauseAge = this.minSilence + PATIENCE_FRAMES;
  }

  push(verdict: i32): void {
    if (this.open) this.follow(verdict);
    else this.watch(verdict);
  }

  /** The stream has stopped. */
  finish(): void {
    this.ending = this.open;
    this.dropCandidate();
  }

  /** Ends the utterance with the last frame that was told. Speech that goes on begins another. */
  stop(): void {
    this.stopped = true;
  }

  /** Tells the open utterance anew, as one that starts with this frame, which must have been told. */
  retell(age: i32): void {
    this.announced = false;
    this.splitting = false;
    this.untoldAge = age;
  }

  /** How many of the latest frames belong, or may yet belong, to an utterance that has not been announced. */
  claimedFrames(): i32 {
    return this.open ? this.untoldAge + 1 : Math.min(this.candidateSpan, this.maxStartAge);
  }

  /** Whether the next step is one more frame of an utterance, unless that is cut. */
  hasUntold(): boolean {
    return this.announced && this.untoldAge >= this.lastAge;
  }

  /** Whether all is told of an utterance that may yet go on. */
  pausing(): boolean {
    return this.announced && !this.hasUntold() && !this.isOver();
  }

  private isOver(): boolean {
    return this.obedient ? this.stopped : this.ending;
  }

  private watch(verdict: i32): void {
    if (verdict === VERDICT_QUIET) {
      if (this.candidateSpan === 0) return;
      this.quietFrames++;
      this.candidateSpan = Math.min(this.candidateSpan + 1, this.maxStartAge + 1);
      if (this.quietFrames > ONSET_GAP_FRAMES || this.quietFrames >= this.minSilence) this.dropCandidate();
      return;
    }
    this.quietFrames = 0;
    this.candidateSpan = Math.min(this.candidateSpan + 1, this.maxStartAge + 1);
    this.candidateFrames = Math.min(this.candidateFrames + 1, this.minSpeech);
    if (verdict === VERDICT_SPEECH) this.candidateSure = true;
    if (!this.candidateSure || this.candidateFrames < this.minSpeech) return;
    this.open = true;
    this.runSure = true;
    this.lastAge = 0;
    this.untoldAge = this.candidateSpan - 1;
    this.dropCandidate();
  }

  private dropCandidate(): void {
    this.candidateSpan = 0;
    this.candidateFrames = 0;
    this.candidateSure = false;
    this.quietFrames = 0;
  }

  private follow(verdict: i32): void {
    this.untoldAge++;
    this.runSure = verdict === VERDICT_SPEECH || (this.runSure && verdict !== VERDICT_QUIET);
    this.lastAge = this.runSure ? 0 : this.lastAge + 1;
    this.ending = this.lastAge >= (verdict === VERDICT_QUIET ? this.minSilence : this.maxPauseAge);
  }

  next(): i32 {
    if (!this.open) return STEP_NONE;
    const untold = this.untoldAge >= this.lastAge;
    if (untold && !this.announced) {
      this.announced = true;
      this.toldFrames = 0;
      this.age = this.untoldAge;
      return STEP_START;
    }
    // At the maximum length one utterance ends and the next begins with the following frame.
    if (untold ? this.toldFrames >= this.maxSpeech || this.splitting : this.isOver()) {
      this.splitting = false;
      this.stopped = false;
      this.continuing = untold;
      this.announced = false;
      this.open = untold;
      this.ending = this.ending && untold;
      this.age = this.untoldAge + 1;
      return STEP_END;
    }
    if (!untold) return STEP_NONE;
    if (this.maxSpeech < UNLIMITED_FRAMES) this.toldFrames++;
    this.age = this.untoldAge;
    this.untoldAge--;
    return STEP_FRAME;
  }
}
