import type { i32 } from "../intrinsics.ts";
import { type Settings, UNLIMITED_FRAMES } from "../settings.ts";
import type { Signals } from "../signals.ts";

/** Keeps the time that `awakeMs` limits. A detector begins asleep. */
export class Attention {
  /** It stays awake until an utterance begins, however long that takes. */
  expectant = false;
  private readonly settings: Settings;
  /** The last frame that kept it awake, or UNLIMITED_FRAMES. */
  private age: i32 = UNLIMITED_FRAMES;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  push(signals: Signals): void {
    this.age = Math.min(this.age + 1, UNLIMITED_FRAMES - signals.unheardFrames) + signals.unheardFrames;
    this.rouse(signals.playedAge);
  }

  rouse(age: i32): void {
    this.age = Math.min(this.age, age);
  }

  /** Whether speech that starts with this frame is to be told of. */
  covers(age: i32): boolean {
    return this.expectant || this.age - age - 1 <= this.settings.awakeFrames;
  }
}
