import { sigmoid } from "../dsp/math.ts";
import { Timeline } from "../dsp/timeline.ts";
import { TALKER_DELAY_FRAMES } from "../enhance/echo/cues.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

/** The logits at which the suppressor's network lets a frame count, and lets it open an utterance. */
const FRAME_THRESHOLD = -0.5;
const SURE_THRESHOLD = 0.75;
const NO_DOUBT = 20;

/**
 * What is left of an echo is still a voice, and the methods would hear it however faint it is. Only the suppressor's
 * network knows what was played, so while there is echo no method may say more than it does.
 */
export class EchoVeto {
  private readonly delayFrames: i32;
  private readonly margins: Timeline;
  private readonly sureMargins: Timeline;

  constructor(delayFrames: i32) {
    this.delayFrames = delayFrames;
    this.margins = new Timeline(delayFrames);
    this.sureMargins = new Timeline(delayFrames);
  }

  /** Lowers the verdict and the score. */
  push(signals: Signals): void {
    const echoing = signals.echoing;
    this.margins.push(TALKER_DELAY_FRAMES, echoing ? signals.talkerLogit - FRAME_THRESHOLD : NO_DOUBT);
    this.sureMargins.push(TALKER_DELAY_FRAMES, echoing ? signals.talkerSureLogit - SURE_THRESHOLD : NO_DOUBT);
    const margin: f32 = this.margins.at(this.delayFrames);
    if (margin < NO_DOUBT) signals.score = Math.min(signals.score, sigmoid(margin));
    if (margin < 0) signals.verdict = VERDICT_QUIET;
    else if (signals.verdict === VERDICT_SPEECH && this.sureMargins.at(this.delayFrames) < 0)
      signals.verdict = VERDICT_WEAK;
  }
}
