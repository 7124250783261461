// Turns a frame's height over the background into a verdict. A threshold that is high enough to keep noise
// out cuts off both ends of a word, so a second one, just clear of the background, finds them.
//
// A word is still fading when it sinks into loud noise. The time it needs to fall the rest of the way
// is estimated from how much of it stood out: none in a quiet room, about 150 ms at 0 dB.
import { exp2, sigmoid } from "../dsp/math.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Contrast } from "./contrast.ts";

/** The lower threshold is this margin plus so many spreads over the background. */
const WEAK_DB = 0.5;
const WEAK_SPREADS = 1.4;
/** The upper one is never nearer to it than this, or noise alone would be half speech. */
const SPEECH_DB = 1.5;
const SPEECH_SPREADS = 2.0;
/** A final fricative is no longer than this. A weak sound that goes on is the background changing. */
const LONGEST_WEAK_FRAMES = 40;
/** A word ends this far under its peak, and fades at this rate. */
const WORD_DEPTH_DB = 30.0;
const FADE_FRAMES_PER_DB = 0.7;
/** A shorter sound is a click, which does not fade. */
const SHORTEST_WORD_FRAMES = 6;
/** From sensitivity 0 to 1, the thresholds' heights shrink by this many octaves. */
const SENSITIVITY_OCTAVES = 1.5;
/** The score is 0.88 at 6 dB over the upper threshold. */
const SCORE_SLOPE_PER_DB = 0.33;

export class Hysteresis {
  verdict: i32 = VERDICT_QUIET;
  score: f32 = 0;
  /** The upper threshold, over the background. */
  speechDb: f32 = 0;
  /** What `sensitivity` multiplies thresholds by. */
  readonly strictness: f32;
  private wordPeakDb: f32 = 0;
  private fadeFrames: f32 = 0;
  private weakFrames: i32 = 0;
  private soundFrames: i32 = 0;

  constructor(sensitivity: f32) {
    this.strictness = exp2(SENSITIVITY_OCTAVES * (0.5 - sensitivity));
  }

  /**
   * `excessDb` and `thresholdDb`, the method's own threshold, are heights over the background.
   * A negative `allowanceDb` rules the frame out, and the score says by how much.
   */
  push(excessDb: f32, thresholdDb: f32, allowanceDb: f32, contrast: Contrast): void {
    this.speechDb = this.strictness * Math.max(thresholdDb, SPEECH_DB + SPEECH_SPREADS * contrast.spreadDb);
    const marginDb = Math.min(excessDb - this.speechDb, allowanceDb);
    this.score = sigmoid(SCORE_SLOPE_PER_DB * marginDb);

    const weakDb = this.strictness * (WEAK_DB + WEAK_SPREADS * contrast.spreadDb);
    if (marginDb >= 0) {
      this.verdict = VERDICT_SPEECH;
      this.wordPeakDb = Math.max(this.wordPeakDb, excessDb);
      this.fadeFrames = FADE_FRAMES_PER_DB * (WORD_DEPTH_DB - this.wordPeakDb);
      this.weakFrames = 1;
    } else if (excessDb >= weakDb && allowanceDb >= 0 && this.weakFrames <= LONGEST_WEAK_FRAMES) {
      this.verdict = VERDICT_WEAK;
      if (this.weakFrames > 0) this.weakFrames++;
    } else if (this.fadeFrames >= 1 && this.soundFrames >= SHORTEST_WORD_FRAMES) {
      this.verdict = VERDICT_WEAK;
      this.fadeFrames -= 1;
    } else {
      this.verdict = VERDICT_QUIET;
      this.wordPeakDb = 0;
      this.fadeFrames = 0;
      this.weakFrames = 0;
    }
    this.soundFrames =
      this.verdict === VERDICT_QUIET ? 0 : Math.min(this.soundFrames + 1, SHORTEST_WORD_FRAMES);
  }
}
