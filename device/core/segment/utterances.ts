import { EVENT_AUDIO, EVENT_END, EVENT_NO_SPEECH, EVENT_NONE, EVENT_START, EVENT_WORD } from "../events.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../frames.ts";
import type { i32 } from "../intrinsics.ts";
import { MAX_KEPT_FRAMES, type Settings, UNLIMITED_FRAMES } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { Attention } from "./attention.ts";
import { WordSplitter } from "./words/splitter.ts";
import { Peaks, PEAKS_PER_DB, peakToDb } from "./peaks.ts";
import { Segmenter, STEP_END, STEP_FRAME, STEP_NONE, STEP_START } from "./segmenter.ts";
import { isDip } from "./splitting.ts";

/** A television would hold an utterance open for ever. So what stays this far under `minLevelDb` for this long is a pause. */
const SOFT_PEAKS = 6 * PEAKS_PER_DB;
const LONGEST_SOFT_FRAMES = 100;
/** Where an age stops growing, just short of any length that has no limit. */
export const OLDEST_AGE = UNLIMITED_FRAMES - 2;
const NOT_WAITING = -OLDEST_AGE;
/** An utterance that a wake phrase brings to light starts at most this long before; and its audio, if kept for that. */
const RETOLD_FRAMES = 300;
const RETOLD_AUDIO_FRAMES = 180;

export function older(age: i32): i32 {
  return Math.min(age + 1, OLDEST_AGE);
}

/** Tells each utterance as events, in order: its start, its audio from pre-roll to post-roll, its words, its end. */
export class Utterances {
  readonly segmenter: Segmenter;
  /** The frame that the last event but an end was about, and for a word its last frame too. */
  age: i32 = 0;
  endAge: i32 = 0;
  /** The latest utterance as far as it is told: its first frame, its last, and its highest peak. */
  startAge: i32 = 0;
  lastAge: i32 = 0;
  peak: i32 = 0;
  /** The first frame of the first piece, if it was cut; and the first frame after any wake phrase. */
  firstAge: i32 = 0;
  bodyAge: i32 = 0;
  readonly attention: Attention;
  readonly verdictDelay: i32;
  private readonly settings: Settings;
  private readonly words: WordSplitter | null;
  private readonly peaks: Peaks;
  /** No audio is asked for that is older. */
  readonly maxAudioAge: i32;
  /** The oldest frame that has not been delivered and may be: none is sent twice, or from before a gap. */
  private undeliveredAge: i32 = -1;
  private softFrames: i32 = 0;
  /** Frames with a verdict since the wait for speech began, or NOT_WAITING once it has been given up. */
  private waitedFrames: i32 = 0;
  private endWaiting = false;
  /** The run has had its last verdict. */
  finished = false;
  /** The open utterance began while the detector slept, and nothing is told of it. */
  private hidden = false;
  /** The next start is that of one which was hidden. */
  private retold = false;

  constructor(settings: Settings, verdictDelay: i32) {
    this.settings = settings;
    this.segmenter = new Segmenter(settings);
    const startAge = verdictDelay + this.segmenter.maxStartAge;
    const pauseAge = verdictDelay + this.segmenter.maxPauseAge;
    this.verdictDelay = verdictDelay;
    this.attention = new Attention(settings);
    const retoldAge = settings.recognises ? RETOLD_FRAMES : 0;
    const retoldAudioAge =
      settings.recognises && settings.awakeFrames < UNLIMITED_FRAMES ? RETOLD_AUDIO_FRAMES : 0;
    this.maxAudioAge = Math.max(Math.max(startAge + settings.preRollFrames, pauseAge), retoldAudioAge);
    // The words' history is a byte a frame, so it can allow for any pause that `minSilenceMs` is raised to.
    const wordsAge = Math.max(startAge, pauseAge - settings.minSilenceFrames + MAX_KEPT_FRAMES);
    this.words = settings.wantsWords ? new WordSplitter(settings, wordsAge) : null;
    this.peaks = new Peaks(Math.max(Math.max(startAge, pauseAge), retoldAge));
  }

  /** Keeps what later events need of the newest frame. */
  push(signals: Signals): void {
    this.undeliveredAge = signals.opening ? 0 : Math.min(this.undeliveredAge + 1, this.maxAudioAge);
    this.startAge = older(this.startAge);
    this.firstAge = older(this.firstAge);
    this.bodyAge = older(this.bodyAge);
    this.attention.push(signals);
    this.lastAge = signals.opening ? OLDEST_AGE : older(this.lastAge);
    this.finished = false;
    this.peaks.push(signals);
    if (this.words !== null) this.words.push(signals.weighted!, signals.energyDb);
  }

  /** Takes the verdict on the frame that is as old as the method's delay. */
  judge(verdict: i32): void {
    const allowed = this.allowedVerdict(verdict);
    this.segmenter.push(allowed);
    if (this.waitedFrames !== NOT_WAITING) this.waitedFrames = older(this.waitedFrames);
  }

  finish(): void {
    this.segmenter.finish();
    this.finished = true;
  }

  /** The wait for speech begins anew, after the frames that have been heard and have no verdict yet. */
  restartWait(undecidedFrames: i32): void {
    this.waitedFrames = -undecidedFrames;
  }

  /** The open utterance has a wake phrase between these frames. If it was hidden, it is told from there. */
  wake(startAge: i32, endAge: i32): void {
    this.attention.rouse(0);
    this.bodyAge = endAge - 1;
    if (this.hidden) this.reveal(Math.max(Math.min(startAge, RETOLD_FRAMES), this.lastAge));
  }

  private reveal(age: i32): void {
    this.segmenter.retell(age - this.verdictDelay);
    this.hidden = false;
    this.retold = true;
  }

  /** Whether an utterance that has ended must be told of now: another has begun, or the run is over. */
  private pressed(): boolean {
    return this.finished || this.segmenter.open;
  }

  /** The next event's kind, or EVENT_NONE once all is told. */
  next(): i32 {
    const words = this.words;
    const segmenter = this.segmenter;
    for (;;) {
      if (this.settings.wantsAudio && this.isDue(this.undeliveredAge)) return this.deliver();
      if (words !== null && words.nextWord()) {
        this.age = words.wordStartAge;
        this.endAge = words.wordEndAge;
        return EVENT_WORD;
      }
      if (this.endWaiting) return this.end();
      const length = this.startAge - this.lastAge + 1;
      const overdue = length - this.settings.splitAfterFrames;
      if (overdue >= 0 && segmenter.hasUntold())
        segmenter.splitting = isDip(this.peaks, this.lastAge - 1, overdue);
      const step = segmenter.next();
      const age = segmenter.age + this.verdictDelay;
      if (step === STEP_NONE) return this.checkWait();
      if (step === STEP_START) {
        this.start(age);
        if (!this.hidden) return this.announce(age);
      } else if (this.hidden) {
        if (step === STEP_END) this.hidden = false;
        else if (this.attention.covers(age)) this.reveal(age);
        else this.lastAge = age;
      } else if (step === STEP_END) {
        if (words !== null) words.close();
        this.endWaiting = true;
        this.waitedFrames = segmenter.age;
      } else if (step === STEP_FRAME) {
        if (words !== null) words.extend(age);
        this.lastAge = age;
        this.attention.rouse(age);
        this.peak = Math.max(this.peak, this.peaks.highest(age, age));
      }
    }
  }

  /** What is left of a verdict under `minLevelDb`. */
  private allowedVerdict(verdict: i32): i32 {
    const age = this.verdictDelay;
    const leastDb = this.settings.minLevelDb;
    if (this.segmenter.open) {
      const soft = peakToDb(this.peaks.highest(age, age) + SOFT_PEAKS) < leastDb;
      this.softFrames = soft ? older(this.softFrames) : 0;
      return this.softFrames > LONGEST_SOFT_FRAMES ? VERDICT_QUIET : verdict;
    }
    this.softFrames = 0;
    if (verdict !== VERDICT_SPEECH) return verdict;
    const peak = this.peaks.highest(age, age + this.segmenter.claimedFrames());
    return peakToDb(peak) < leastDb ? VERDICT_WEAK : verdict;
  }

  /** Whether the audio of this frame is to be delivered now. */
  private isDue(age: i32): boolean {
    const segmenter = this.segmenter;
    if (this.endWaiting) {
      const unclaimed = age >= this.verdictDelay + segmenter.claimedFrames();
      return unclaimed && age >= this.lastAge - this.settings.postRollFrames;
    }
    if (this.hidden) return false;
    // A pause outgrows the ring only if `minSilenceMs` has been raised, or in a hesitation. Speech may resume, so none of it is dropped.
    return segmenter.announced && (age >= this.lastAge || (age === this.maxAudioAge && segmenter.pausing()));
  }

  private start(age: i32): void {
    if (!this.retold && !this.segmenter.continuing) this.firstAge = age;
    this.bodyAge = this.retold ? Math.min(this.bodyAge, age) : age;
    this.retold = false;
    this.hidden = !this.attention.covers(age);
    this.startAge = age;
    this.lastAge = age + 1;
  }

  private announce(age: i32): i32 {
    this.attention.expectant = false;
    if (this.words !== null) this.words.open(age);
    this.undeliveredAge = Math.min(this.undeliveredAge, age + this.settings.preRollFrames);
    this.peak = 0;
    this.age = age;
    return EVENT_START;
  }

  private deliver(): i32 {
    this.age = this.undeliveredAge;
    this.undeliveredAge--;
    return EVENT_AUDIO;
  }

  private end(): i32 {
    const rolling =
      this.settings.wantsAudio && this.undeliveredAge >= this.lastAge - this.settings.postRollFrames;
    if (rolling && !this.pressed()) return EVENT_NONE;
    this.endWaiting = false;
    return EVENT_END;
  }

  /** A sound that began in time, and may yet become an utterance, is waited for. */
  private checkWait(): i32 {
    const lateFrames = this.waitedFrames - this.settings.noSpeechFrames;
    if (lateFrames < 0) return EVENT_NONE;
    if (!this.hidden && (this.segmenter.open || lateFrames < this.segmenter.claimedFrames()))
      return EVENT_NONE;
    this.waitedFrames = NOT_WAITING;
    this.age = this.verdictDelay + lateFrames;
    return EVENT_NO_SPEECH;
  }
}
