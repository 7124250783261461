import { powerToDb } from "../dsp/math.ts";
import { VERDICT_QUIET, VERDICT_SPEECH } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** A pause this long ends an utterance here, and one with fewer frames says nothing of its talker. */
const PAUSE_FRAMES = 30;
const FEWEST_FRAMES = 8;
/** Unbroken talk is followed over this many frames. */
const MEMORY_FRAMES = 200;
/** The utterances before count as this many frames of the one in hand. */
const FORMER_FRAMES = 80;
/** An utterance this far from the level is another talker's, and replaces it. A nearer one moves it half way. */
const OTHER_TALKER_DB = 3;

/** The level at which the present talker speaks: the mean power of their speech. */
export class SpeechLevel {
  known = false;
  levelDb: f32 = 0;
  /** Frames since the method last said that it was sure of speech, up to PAUSE_FRAMES. */
  private quietFrames: i32 = PAUSE_FRAMES;
  private formerDb: f32 = 0;
  private formerFrames: i32 = 0;
  private power: f32 = 0;
  private frames: i32 = 0;

  /** Whether an utterance is under way. */
  isSpeaking(): boolean {
    return this.quietFrames < PAUSE_FRAMES;
  }

  push(power: f32, verdict: i32): void {
    const spoke = this.isSpeaking();
    this.quietFrames = verdict === VERDICT_SPEECH ? 0 : Math.min(this.quietFrames + 1, PAUSE_FRAMES);
    if (verdict !== VERDICT_QUIET) {
      this.frames = Math.min(this.frames + 1, MEMORY_FRAMES);
      this.power += (power - this.power) / this.frames;
    }
    if (spoke && this.frames >= FEWEST_FRAMES) this.follow();
    if (!this.isSpeaking() && (spoke || verdict === VERDICT_QUIET)) this.frames = 0;
  }

  private follow(): void {
    const offDb = powerToDb(this.power) - this.formerDb;
    this.known = true;
    if (this.isSpeaking()) {
      // The former level counts for less and less, and in the end for nothing.
      const former = this.formerFrames * (1 - this.frames * (1 / MEMORY_FRAMES));
      this.levelDb = this.formerDb + (offDb * this.frames) / (this.frames + former);
      return;
    }
    const same = this.formerFrames > 0 && Math.abs(offDb) < OTHER_TALKER_DB;
    this.formerDb += same ? 0.5 * offDb : offDb;
    this.formerFrames = FORMER_FRAMES;
    this.levelDb = this.formerDb;
  }
}
