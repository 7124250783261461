// The power-difference endpointer of Martínez et al., section 2.2.
import { powerToDb, sigmoid } from "../dsp/math.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Canceller } from "./canceller.ts";

const MEAN_FRAMES = 15;
const CLOSE_DB = 2;
const CLOSE_FRAMES = 7;
const LOWERING_DB = 1.5;
const HIGH_SNR_FRAMES = 20;
const MARGIN_SCALE = 0.6;

export class CancellerEndpointer {
  readonly delayFrames: i32 = 1;
  score: f32 = 0;
  verdict: i32 = VERDICT_QUIET;
  evidence: f32 = 0;
  threshold: f32 = 0;
  private readonly marginDb: f32;
  private lastDb: f32 = 0;
  private olderDb: f32 = 0;
  private meanDb: f32 = 0;
  private closeFrames: i32 = 0;
  private highSnrFrames: i32 = 0;

  constructor(settings: Settings) {
    this.marginDb = settings.cancellerMarginDb * MARGIN_SCALE * (1.5 - settings.sensitivity);
  }

  push(canceller: Canceller): void {
    const low = canceller.bands.low.meter;
    const middle = canceller.bands.middle.meter;
    const high = canceller.bands.high.meter;
    const removedDb =
      powerToDb(
        (low.reference / low.residual) *
          (middle.reference / middle.residual) *
          (high.reference / high.residual),
      ) *
      (1 / 3);
    this.evidence = (removedDb + this.lastDb + this.olderDb) * (1 / 3);
    this.olderDb = this.lastDb;
    this.lastDb = removedDb;
    this.threshold = this.meanDb - this.marginDb;
    const under = this.threshold - this.evidence;
    this.highSnrFrames = canceller.automaton.highSnr
      ? Math.min(this.highSnrFrames + 1, HIGH_SNR_FRAMES + 1)
      : 0;
    const speech = (under > 0 && !canceller.gate.background) || this.highSnrFrames > HIGH_SNR_FRAMES;
    this.closeFrames = speech && under < CLOSE_DB ? this.closeFrames + 1 : 0;
    if (this.closeFrames > CLOSE_FRAMES) {
      this.closeFrames = 0;
      this.meanDb -= LOWERING_DB;
    }
    if (!speech) this.meanDb += (this.evidence - this.meanDb) * (1 / MEAN_FRAMES);
    this.verdict = speech ? (under > CLOSE_DB ? VERDICT_SPEECH : VERDICT_WEAK) : VERDICT_QUIET;
    this.score = sigmoid(under);
  }
}
