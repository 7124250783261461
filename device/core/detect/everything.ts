import { VERDICT_SPEECH } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import type { Method } from "./method.ts";

/** Takes every frame for speech, so that the whole cleaned stream comes out as the audio of an utterance. */
export class Everything implements Method {
  readonly delayFrames: i32;
  verdict: i32 = VERDICT_SPEECH;
  score: f32 = 1;
  evidence: f32 = 1;
  threshold: f32 = 0;

  constructor(settings: Settings) {
    this.delayFrames = settings.outputDelayFrames;
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  tune(settings: Settings): void {}

  push(signals: Signals): void {
    this.evidence = signals.energyDb;
  }
}
