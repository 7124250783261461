import { VERDICT_QUIET } from "../../frames.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { Network, ONE } from "../../nn/network.ts";
import type { Settings } from "../../settings.ts";
import type { Signals } from "../../signals.ts";
import type { Method } from "../method.ts";
import { Inputs } from "./inputs.ts";
import { AUTO_DELAY_FRAMES, OUT_ANYONE, OUT_NEAR, SURE } from "./layout.ts";
import { Presence } from "./presence.ts";
import { Rules } from "./rules.ts";
import { BIASES, SCALES, SHAPE, WEIGHTS } from "./weights.ts";

/** Over this logit, the background is not taken for steady. */
const ATTENTION_THRESHOLD = -1.25;

/** The default method: a network with a pair of logits for anyone's speech, and one for that of a near talker. */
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
  private readonly presence: Presence | null;

  constructor(settings: Settings) {
    this.presence = settings.wantsNearTalker ? new Presence() : null;
    this.tune(settings);
  }

  tune(settings: Settings): void {
    this.rules.tune(settings.sensitivity);
    this.threshold = this.rules.threshold;
  }

  push(signals: Signals): void {
    // The held frames that ended the last run repeat themselves as a voice does, and must not count towards this one.
    if (signals.opening) {
      this.network.forget();
      this.rules.restart();
    }
    if (!signals.held) this.inputs.push(signals, this.network.values);
    if (signals.held ? signals.stepped : signals.due) this.network.step();

    const frame = signals.stepped ? 0 : 1;
    const anyone = this.logit(OUT_ANYONE + frame);
    signals.attentive = anyone > ATTENTION_THRESHOLD;
    const near = this.isNearTalkerPresent(signals, anyone > 0);
    const outputs = near ? OUT_NEAR : OUT_ANYONE;
    this.evidence = this.logit(outputs + frame);
    this.rules.push(this.evidence, this.logit(outputs + SURE));
    this.verdict = this.rules.verdict;
    this.score = this.rules.score;
  }

  private isNearTalkerPresent(signals: Signals, anyone: boolean): boolean {
    const presence = this.presence;
    if (presence === null) return false;
    presence.wait(signals.unheardFrames);
    if (!signals.paired) return false;
    // The loudspeaker is near one microphone too, and what is left of its echo would pass for a near talker.
    const near = signals.nearTalker!.speaking && signals.nearTalker!.likely && !signals.echoing;
    presence.push(near && this.logit(OUT_NEAR) + this.logit(OUT_NEAR + SURE) > 0, anyone);
    return presence.present;
  }

  private logit(output: i32): f32 {
    return this.network.values[this.network.outputAt + output] * (1 / ONE);
  }
}
