import { VERDICT_QUIET } from "../../frames.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { Network, ONE } from "../../nn/network.ts";
import type { Settings } from "../../settings.ts";
import type { Signals } from "../../signals.ts";
import type { Method } from "../method.ts";
import { Inputs } from "./inputs.ts";
import { AUTO_DELAY_FRAMES, OUT_ANYONE, OUT_CLOSE, OUT_NEAR, SURE } from "./layout.ts";
import { NearTalker } from "./near-talker.ts";
import { PairNeed } from "./pair-need.ts";
import { Rules } from "./rules.ts";
import { BIASES, SCALES, SHAPE, WEIGHTS } from "./weights.ts";

/** A near talker is someone, so their logits are averaged with anyone's. A radio would raise those by far more than this. */
const LARGEST_SUPPORT = 1.0;
/** Over this logit, the background is not taken for steady. */
const ATTENTION_THRESHOLD = -1.0;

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
  readonly rules = new Rules();
  private readonly network = new Network(SHAPE, WEIGHTS, SCALES, BIASES);
  private readonly inputs = new Inputs();
  private readonly pairNeed = new PairNeed();
  private readonly nearTalker: NearTalker | null;
  private stepped = true;

  constructor(settings: Settings) {
    this.nearTalker = settings.wantsNearTalker ? new NearTalker() : null;
    this.tune(settings);
  }

  tune(settings: Settings): void {
    this.rules.tune(settings.sensitivity);
  }

  push(signals: Signals): void {
    // The held frames that ended the last run repeat themselves as a voice does, and must not count towards this one.
    if (signals.opening) {
      this.network.forget();
      this.rules.restart();
    }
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
    this.evidence = this.opinion(frame, near);
    this.rules.push(this.evidence, this.opinion(SURE, near));
    this.verdict = this.rules.verdict;
    this.score = this.rules.score;
    this.threshold = this.rules.threshold;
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
}
