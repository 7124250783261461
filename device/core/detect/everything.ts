import { VERDICT_SPEECH } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";
import type { Method } from "./method.ts";

/** Takes every frame for speech, so that the whole cleaned stream comes out as the audio of an utterance. */
export class Everything implements Method {
  readonly delayFrames: i32 = 1;
  verdict: i32 = VERDICT_SPEECH;
  score: f32 = 1;
  evidence: f32 = 1;
  threshold: f32 = 0;

  push(signals: Signals): void {
    this.evidence = signals.energyDb;
  }
}
