import { sigmoid } from "../dsp/math.ts";
import type { Transform } from "../dsp/transform.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../frames.ts";
import type { FrontEnd } from "../input/front-end.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import { Features } from "./features.ts";
import { AUTO_DELAY_FRAMES } from "./layout.ts";
import { Network } from "./network.ts";

const FIRST_FRAME_LOGIT = 0;
const SECOND_FRAME_LOGIT = 1;
const SURE_LOGIT = 2;

/** The thresholds at the default sensitivity, and how far its whole range moves them. */
const FRAME_THRESHOLD = 0.45;
const FRAME_THRESHOLD_SPAN = 4;
const SURE_THRESHOLD = 2.3;
const SURE_THRESHOLD_SPAN = 8;
/** Someone who has just spoken is likely to go on, so for this long their softer words need less proof. */
const TRUST_FRAMES = 300;
const TRUST_RELIEF = 2;

/**
 * The default method. One output of the network places the bounds of speech. Another, trained so that its
 * peak over any stretch of noise stays low, says whether a run of such frames may open an utterance.
 */
export class AutoEndpointer {
  readonly delayFrames: i32 = AUTO_DELAY_FRAMES;
  readonly features: Features;
  score: f32 = 0;
  verdict: i32 = VERDICT_QUIET;
  /** The logit that the frame is speech. */
  evidence: f32 = 0;
  readonly threshold: f32;
  private readonly sureThreshold: f32;
  private readonly network = new Network();
  private trustFrames: i32 = 0;
  private stepped = true;

  constructor(settings: Settings, transform: Transform) {
    this.features = new Features(settings.channels, transform);
    this.threshold = FRAME_THRESHOLD + FRAME_THRESHOLD_SPAN * (0.5 - settings.sensitivity);
    this.sureThreshold = SURE_THRESHOLD + SURE_THRESHOLD_SPAN * (0.5 - settings.sensitivity);
  }

  /** The padding that ended the last run repeats itself as a voice does, and must not count towards the next. */
  restart(): void {
    this.network.forget();
  }

  push(front: FrontEnd): void {
    const stepped = this.features.push(front);
    this.advance(stepped);
  }

  /** Moves on a frame with the features as they last were. */
  hold(): void {
    this.advance(!this.stepped);
  }

  private advance(stepped: boolean): void {
    const logits = this.network.head.outputs;
    this.stepped = stepped;
    if (stepped) this.network.step(this.features.values, this.features.count);
    this.evidence = logits[stepped ? FIRST_FRAME_LOGIT : SECOND_FRAME_LOGIT];
    this.score = sigmoid(this.evidence - this.threshold);
    this.trustFrames = Math.max(this.trustFrames - 1, 0);
    this.verdict = VERDICT_QUIET;
    if (this.evidence <= this.threshold) return;
    const margin = logits[SURE_LOGIT] - this.sureThreshold;
    if (margin > 0) this.trustFrames = TRUST_FRAMES;
    this.verdict = this.trustFrames > 0 && margin > -TRUST_RELIEF ? VERDICT_SPEECH : VERDICT_WEAK;
  }
}
