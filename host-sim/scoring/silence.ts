import { DITHER_RANGE } from "../audio/stream.ts";
import type { Fault } from "../detection/backend.ts";

/** Finds a recording that is silent from end to end. The detector cannot know the end, and says so only after 10 s. */
export class SilenceWatch {
  readonly #channels: number;
  #first: Int16Array | undefined;
  #silent = true;

  constructor(channels: number) {
    this.#channels = channels;
  }

  hear(block: Int16Array): void {
    if (!this.#silent || block.length === 0) return;
    const first = (this.#first ??= block.slice(0, this.#channels));
    this.#silent = block.every((value, i) => Math.abs(value - first[i % this.#channels]) <= DITHER_RANGE);
  }

  faultAt(end: number): Fault | undefined {
    return this.#silent
      ? { kind: "no-signal", time: end, message: "it is silent from start to end" }
      : undefined;
  }
}
