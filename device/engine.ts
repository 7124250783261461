import { Stream } from "./core/stream.ts";

/** The core as JavaScript. On the board, a class with the same members calls the generated C instead. */
export class Engine {
  stream: Stream;
  readonly #settings: Float32Array;

  constructor(settings: Float32Array) {
    this.#settings = settings;
    this.stream = new Stream(settings);
  }

  push(samples: Int16Array, from: number, to: number): number {
    return this.stream.push(samples, from, to);
  }

  drain(): boolean {
    return this.stream.drain();
  }

  poll(event: Float32Array, audio: Int16Array): number {
    return this.stream.poll(event, audio);
  }

  reset(): void {
    this.stream = new Stream(this.#settings);
  }

  /** The collector frees this engine's memory. */
  close(): void {}
}
