import { Pipeline } from "./core/pipeline.ts";

/** The core as JavaScript. On the board, a class with the same members calls the generated C instead. */
export class Engine {
  pipeline: Pipeline;
  readonly #settings: Float32Array;

  constructor(settings: Float32Array) {
    this.#settings = settings;
    this.pipeline = new Pipeline(settings);
  }

  push(samples: Int16Array, from: number, to: number): number {
    return this.pipeline.push(samples, from, to);
  }

  drain(): boolean {
    return this.pipeline.drain();
  }

  poll(event: Float32Array, audio: Int16Array): number {
    return this.pipeline.poll(event, audio);
  }

  reset(): void {
    this.pipeline = new Pipeline(this.#settings);
  }

  /** The collector frees this engine's memory. */
  close(): void {}
}
