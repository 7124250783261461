import { sigmoid } from "../../dsp/math.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../../frames.ts";
import type { f32, i32 } from "../../intrinsics.ts";

/** Training leaves both thresholds at 0 for the default sensitivity. Its whole range moves them this far. */
const FRAME_THRESHOLD_SPAN = 4;
const SURE_THRESHOLD_SPAN = 8;
/**
 * A saw or a bark passes for a voice with one output, or for a step or two, and a voice with both and for longer. So
 * an utterance opens on the mean of the two logits, over about 50 ms. It begins a run from that of background.
 */
const SURE_SMOOTHING = 0.2;
const FIRST_SURE_LOGIT = -2.0;
/** A first syllable may be over before it is sure. After this many such frames, this many more count, to span a long stop. */
const SYLLABLE_FRAMES = 3;
const CLOSURE_FRAMES = 6;
/**
 * Someone who has just spoken is likely to go on, so their softer words need this much less proof, and ever less as the
 * time runs out. With more, the noise after each utterance opens another.
 */
const TRUST_RELIEF = 2.0;
const TRUST_FRAMES = 300;
/** For the same reason a pause in talk scores over mere background: at least this at first, and less as the trust runs out. */
const PAUSE_SCORE = 0.15;
/** A word that is under way when a run begins gets some trust too, as it has no onset and no background to be known by. */
const OPENING_TRUST_FRAMES = 100;

/** From the network's two logits for a frame to its verdict. One places the bounds of speech, and both let an utterance open. */
export class Rules {
  verdict: i32 = VERDICT_QUIET;
  score: f32 = 0;
  threshold: f32 = 0;
  /** How far the two logits are over what it takes to open an utterance. */
  sureness: f32 = 0;
  private sureThreshold: f32 = 0;
  private sureLogit: f32 = FIRST_SURE_LOGIT;
  private trustFrames: i32 = OPENING_TRUST_FRAMES;
  /** The frames of this sound that are over the threshold, or −1 once one has been sure. */
  private unsureFrames: i32 = 0;
  private closureFrames: i32 = 0;

  tune(sensitivity: f32): void {
    this.threshold = FRAME_THRESHOLD_SPAN * (0.5 - sensitivity);
    this.sureThreshold = SURE_THRESHOLD_SPAN * (0.5 - sensitivity);
  }

  /** The next frame follows no other. */
  restart(): void {
    this.sureLogit = FIRST_SURE_LOGIT;
    this.trustFrames = OPENING_TRUST_FRAMES;
    this.unsureFrames = 0;
    this.closureFrames = 0;
  }

  push(frameLogit: f32, sureLogit: f32): void {
    this.sureLogit += SURE_SMOOTHING * (0.5 * (sureLogit + frameLogit) - this.sureLogit);
    const sureMargin = this.sureLogit - this.sureThreshold;
    const score = sigmoid(frameLogit - this.threshold);
    const leastScore = this.trustFrames * (PAUSE_SCORE / TRUST_FRAMES);
    this.score = score + leastScore * Math.max(1 - 2 * score, 0);
    this.trustFrames = Math.max(this.trustFrames - 1, 0);
    this.sureness = sureMargin + this.trustFrames * (TRUST_RELIEF / TRUST_FRAMES);
    if (frameLogit <= this.threshold) {
      this.verdict = this.closureFrames > 0 ? VERDICT_WEAK : VERDICT_QUIET;
      this.closureFrames = Math.max(this.closureFrames - 1, 0);
      this.unsureFrames = 0;
      return;
    }
    if (sureMargin > 0) this.trustFrames = TRUST_FRAMES;
    this.verdict = this.sureness > 0 ? VERDICT_SPEECH : VERDICT_WEAK;
    const sure = this.sureness > 0 || this.unsureFrames < 0;
    this.unsureFrames = sure ? -1 : Math.min(this.unsureFrames + 1, SYLLABLE_FRAMES);
    this.closureFrames = this.unsureFrames === SYLLABLE_FRAMES ? CLOSURE_FRAMES : 0;
  }
}
