import { Engine } from "./engine.ts";

/** The most samples that one call takes in, and the most that it gives. */
const PIECE_SAMPLES = 512;

/** Changes the rate of a sound that comes in pieces. How it is cut makes no difference. */
export class Resampler {
  readonly fromRate: number;
  /** The last call's samples are the first `count` of these. */
  readonly output = new Int16Array(PIECE_SAMPLES);
  count = 0;
  /** The output waits for this many input samples beyond its own time, which is at most 3 ms. */
  readonly reach: number;
  readonly #toRate: number;
  /** Input that later output draws on, and the time of the next output in it, as the core counts that. */
  readonly #line: Int16Array;
  #length: number;
  #place = 0;

  constructor(fromRate: number, toRate: number) {
    this.fromRate = fromRate;
    this.#toRate = toRate;
    this.reach = Engine.reach(fromRate, toRate);
    this.#line = new Int16Array(2 * this.reach + PIECE_SAMPLES);
    this.#length = this.reach - 1;
  }

  /** How many samples will come of so many more. */
  yieldOf(count: number): number {
    const span = (this.#length + count - 2 * this.reach + 1) * this.#toRate - this.#place;
    return Math.max(Math.ceil(span / this.fromRate), 0);
  }

  /** Takes some of `samples[from…to)`, and returns the index reached. */
  convert(samples: Int16Array, from: number, to: number): number {
    const { fromRate, output } = this;
    const line = this.#line;
    const fitting = Math.floor(((PIECE_SAMPLES - 1) * fromRate) / this.#toRate);
    const taken = Math.min(to - from, fitting, line.length - this.#length);
    line.set(samples.subarray(from, from + taken), this.#length);
    const length = this.#length + taken;
    this.count = Engine.resample(line, length, this.#place, fromRate, this.#toRate, output, PIECE_SAMPLES);
    const place = this.#place + this.count * fromRate;
    const spent = Math.floor(place / this.#toRate);
    line.copyWithin(0, spent, length);
    this.#length = length - spent;
    this.#place = place % this.#toRate;
    return from + taken;
  }
}
