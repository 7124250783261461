import type { i32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

/** Stores the finished audio until an utterance asks for it. */
export class AudioRing {
  private readonly hop: i32;
  private readonly newestAge: i32;
  private readonly size: i32;
  private readonly samples: Int16Array;
  /** Where the newest frame starts. */
  private newest: i32 = 0;

  /** Frames arrive at the first age, and are kept up to the second. */
  constructor(hop: i32, newestAge: i32, oldestAge: i32) {
    this.hop = hop;
    this.newestAge = newestAge;
    this.size = (oldestAge - newestAge + 1) * hop;
    this.samples = new Int16Array(this.size);
  }

  push(signals: Signals): void {
    const samples = this.samples;
    const output = signals.output!;
    const from = signals.outputAt;
    const hop = this.hop;
    const start = (this.newest + hop) % this.size;
    for (let i = 0; i < hop; i++) samples[start + i] = output[from + i];
    this.newest = start;
  }

  read(age: i32, output: Int16Array): void {
    const samples = this.samples;
    const hop = this.hop;
    const start = (this.newest + this.size - (age - this.newestAge) * hop) % this.size;
    for (let i = 0; i < hop; i++) output[i] = samples[start + i];
  }
}
