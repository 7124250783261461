import { sigmoid } from "../../dsp/math.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../../frames.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { Network, ONE } from "../../nn/network.ts";
import type { Settings } from "../../settings.ts";
import type { Signals } from "../../signals.ts";
import type { Method } from "../method.ts";
import { Inputs } from "./inputs.ts";
import { AUTO_DELAY_FRAMES, OUT_ANYONE, OUT_CLOSE, OUT_NEAR, SURE } from "./layout.ts";
import { NearTalker } from "./near-talker.ts";
import { PairNeed } from "./pair-need.ts";
import { BIASES, SCALES, SHAPE, WEIGHTS } from "./weights.ts";

/** The thresholds at the default sensitivity, and how far its whole range moves them. */
const FRAME_THRESHOLD = 0.45;
const FRAME_THRESHOLD_SPAN = 4;
/** The network is apt to be late for both a start and an end. So after a pause this long, this much less begins a run. */
const ONSET_RELIEF = 0.35;
const ONSET_PAUSE_FRAMES = 30;
/**
 * A saw or a bark passes for a voice with one output, or for a step or two, and a voice with both and for longer. So
 * the threshold is for the mean of the two logits, over about 50 ms.
 */
const SURE_THRESHOLD = 2.0;
const SURE_THRESHOLD_SPAN = 8;
const SURE_SMOOTHING = 0.2;
/** A first syllable may be over before it is sure. After this many such frames, this many more count, to span a long stop. */
const SYLLABLE_FRAMES = 3;
const CLOSURE_FRAMES = 6;
/** A near talker is someone, so their logits are averaged with anyone's. A radio would raise those by far more than this. */
const LARGEST_SUPPORT = 1.0;
/** Over this logit, the background is not taken for steady. */
const ATTENTION_THRESHOLD = -1.0;
/** Someone who has just spoken is likely to go on, so for this long their softer words need less proof. */
const TRUST_FRAMES = 300;
const TRUST_RELIEF = 1.5;
/** For the same reason a pause in talk scores over mere background: at least this at first, and less as the trust runs out. */
const PAUSE_SCORE = 0.15;
/** A word that is under way when a run begins is trusted too, as it has no onset and no background to be known by. */
const OPENING_TRUST_FRAMES = 40;

/**
 * The default method. One output of the network places the bounds of speech. Another, trained so that its peak over
 * any stretch of noise stays low, says with the first whether a run of such frames may open an utterance. There is one
 * such pair for anyone's speech, and one for that of a near talker.
 */
export class AutoEndpointer implements Method {
  readonly delayFrames: i32 = AUTO_DELAY_FRAMES;
  score: f32 = 0;
  verdict: i32 = VERDICT_QUIET;
  /** The logit that the frame is speech. */
  evidence: f32 = 0;
  threshold: f32 = 0;
  /** How far the two outputs are over what it takes to open an utterance, as a logit. The report plots it. */
  sureness: f32 = 0;
  private readonly network = new Network(SHAPE, WEIGHTS, SCALES, BIASES);
  private readonly inputs = new Inputs();
  private readonly pairNeed = new PairNeed();
  private readonly nearTalker: NearTalker | null;
  private frameThreshold: f32 = 0;
  private sureThreshold: f32 = 0;
  private sureLogit: f32 = 0;
  private trustFrames: i32 = 0;
  /** The frames of this run that are over the threshold, or −1 once one has been sure. */
  private unsureFrames: i32 = 0;
  private closureFrames: i32 = 0;
  private stepped = true;

  constructor(settings: Settings) {
    this.nearTalker = settings.wantsNearTalker ? new NearTalker() : null;
    this.tune(settings);
  }

  tune(settings: Settings): void {
    this.frameThreshold = FRAME_THRESHOLD + FRAME_THRESHOLD_SPAN * (0.5 - settings.sensitivity);
    this.threshold = this.frameThreshold;
    this.sureThreshold = SURE_THRESHOLD + SURE_THRESHOLD_SPAN * (0.5 - settings.sensitivity);
  }

  push(signals: Signals): void {
    // The held frames that ended the last run repeat themselves as a voice does, and must not count towards this one.
    if (signals.opening) this.forget();
    if (this.nearTalker !== null && signals.unheardFrames > 0) this.nearTalker.wait(signals.unheardFrames);
    this.stepped = signals.held ? !this.stepped : signals.stepped;
    if (!signals.held) this.inputs.push(signals, this.network.values);
    if (signals.held ? this.stepped : signals.due) this.network.step();

    const frame = this.stepped ? 0 : 1;
    signals.attentive = this.logit(OUT_ANYONE + frame) > ATTENTION_THRESHOLD;
    let near = false;
    if (this.nearTalker !== null && signals.paired && signals.heedsPair) {
      // The loudspeaker is near one microphone too, and what is left of its echo would pass for a near talker.
      this.nearTalker.push(signals.echoing ? 0.0 : this.logit(OUT_CLOSE), this.logit(OUT_ANYONE + frame) > 0);
      near = this.nearTalker.known;
    }
    if (signals.paired && !signals.held) signals.heedsPair = this.pairNeed.push(signals.cancellation!, near);
    const evidence = this.opinion(frame, near);
    this.sureLogit += SURE_SMOOTHING * (0.5 * (this.opinion(SURE, near) + evidence) - this.sureLogit);
    this.decide(evidence, this.sureLogit - this.sureThreshold);
  }

  private forget(): void {
    this.network.forget();
    this.sureLogit = 0;
    this.trustFrames = OPENING_TRUST_FRAMES;
    this.unsureFrames = 0;
    this.closureFrames = 0;
  }

  /** One of the three logits of the speech that is asked for. */
  private opinion(output: i32, near: boolean): f32 {
    const anyone = this.logit(OUT_ANYONE + output);
    if (!near) return anyone;
    const own = this.logit(OUT_NEAR + output);
    return own + 0.5 * Math.min(anyone - own, LARGEST_SUPPORT);
  }

  private logit(output: i32): f32 {
    return this.network.values[this.network.outputAt + output] * (1 / ONE);
  }

  private decide(evidence: f32, sureMargin: f32): void {
    this.evidence = evidence;
    this.threshold =
      this.frameThreshold - (this.trustFrames > TRUST_FRAMES - ONSET_PAUSE_FRAMES ? 0 : ONSET_RELIEF);
    const score = sigmoid(evidence - this.threshold);
    const leastScore = this.trustFrames * (PAUSE_SCORE / TRUST_FRAMES);
    this.score = score + leastScore * Math.max(1 - 2 * score, 0);
    this.trustFrames = Math.max(this.trustFrames - 1, 0);
    this.sureness = sureMargin + (this.trustFrames > 0 ? TRUST_RELIEF : 0);
    if (evidence <= this.threshold) {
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
