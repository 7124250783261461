import { Interpolator } from "../dsp/interpolator.ts";
import { SINC_REACH } from "../dsp/sinc.ts";
import { NARROW_HOP } from "../frames.ts";
import type { FrontEnd } from "../capture/front-end.ts";
import { type f32, type i32, quotient, toInt } from "../intrinsics.ts";

/** Rounds and saturates. The offset makes truncation round down for negative samples too. */
function toSample(x: f32): i32 {
  return Math.max(Math.min(toInt(x + 32768.5), 65535), 0) - 32768;
}

/**
 * The latest frames of cleaned audio at the input's rate. The canceller works at 8 kHz and runs a little late,
 * so what it removes is brought up to rate and taken from samples already stored: a frame is final from age 1.
 */
export class AudioRing {
  private readonly hop: i32;
  private readonly size: i32;
  private readonly samples: Int16Array;
  private readonly interpolator: Interpolator | null;
  /** How late the removed noise is, in input samples. Always under a frame. */
  private readonly lag: i32;
  /** Where the newest frame starts. */
  private newest: i32 = 0;

  constructor(front: FrontEnd, hop: i32, maxAge: i32) {
    const factor = quotient(hop, NARROW_HOP);
    const cancellerDelay = front.canceller !== null ? front.canceller.delaySamples : 0;
    this.hop = hop;
    this.size = (maxAge + 1) * hop;
    this.samples = new Int16Array(this.size);
    this.interpolator = front.canceller !== null && factor > 1 ? new Interpolator(factor, NARROW_HOP) : null;
    this.lag = front.mainRates.narrowDelay + factor * (cancellerDelay + (factor > 1 ? SINC_REACH : 0));
  }

  /** Stores the frame that `front` has just taken. */
  push(front: FrontEnd): void {
    const samples = this.samples;
    const hop = this.hop;
    const source = front.main.samples;
    const previous = this.newest;
    const start = (previous + hop) % this.size;
    this.newest = start;
    for (let i = 0; i < hop; i++) samples[start + i] = toSample(source[i]);
    if (!front.paired) return;
    let removed = front.canceller!.removed;
    if (this.interpolator !== null) {
      this.interpolator.push(removed);
      removed = this.interpolator.output;
    }
    this.subtract(previous + hop - this.lag, removed, 0, this.lag);
    this.subtract(start, removed, this.lag, hop - this.lag);
  }

  private subtract(at: i32, removed: Float32Array, from: i32, count: i32): void {
    const samples = this.samples;
    for (let i = 0; i < count; i++) samples[at + i] = toSample(samples[at + i] - removed[from + i]);
  }

  read(age: i32, output: Int16Array): void {
    const samples = this.samples;
    const hop = this.hop;
    const start = (this.newest + this.size - age * hop) % this.size;
    for (let i = 0; i < hop; i++) output[i] = samples[start + i];
  }
}
