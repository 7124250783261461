import { narrowDelay } from "../capture/rate-ladder.ts";
import { Interpolator } from "../dsp/interpolator.ts";
import { toSample } from "../dsp/math.ts";
import { SINC_REACH } from "../dsp/sinc.ts";
import { NARROW_HOP } from "../frames.ts";
import { type i32, quotient } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";

/** The removed noise is brought up to rate in pieces this long, which saves memory. */
const PIECE_SAMPLES = 8;

/**
 * Takes what the lattice has found of the noise out of the microphone, at the input's rate. The lattice works at 8 kHz and
 * runs a little late, so its estimate reaches back into the last frame, and the output is that frame.
 */
export class PairOutput {
  private readonly hop: i32;
  /** The last frame and the newest. */
  private readonly samples: Int16Array;
  private readonly interpolator: Interpolator | null;
  private readonly factor: i32;
  /** How late the changes of rate make the removed noise, in input samples. */
  private readonly rateLag: i32;

  constructor(settings: Settings) {
    const hop = settings.hop;
    const factor = quotient(hop, NARROW_HOP);
    this.factor = factor;
    this.hop = hop;
    this.samples = new Int16Array(2 * hop);
    this.interpolator =
      settings.channels === 2 && factor > 1 ? new Interpolator(factor, PIECE_SAMPLES) : null;
    this.rateLag = narrowDelay(hop) + (factor > 1 ? factor * SINC_REACH : 0);
  }

  push(signals: Signals): void {
    const samples = this.samples;
    const hop = this.hop;
    const input = signals.input!;
    samples.copyWithin(0, hop, 2 * hop);
    signals.output = samples;
    if (signals.held) {
      samples.fill(0, hop, 2 * hop);
      return;
    }
    for (let i = 0; i < hop; i++) samples[hop + i] = toSample(input[i]);
    if (signals.paired)
      this.cancel(signals.removed!, hop - this.rateLag - this.factor * signals.removedDelay);
  }

  private cancel(removed: Float32Array, at: i32): void {
    if (this.interpolator === null) {
      this.subtract(at, removed, this.hop);
      return;
    }
    for (let from = 0; from < NARROW_HOP; from += PIECE_SAMPLES) {
      this.interpolator.push(removed, from);
      this.subtract(at + this.factor * from, this.interpolator.output, this.factor * PIECE_SAMPLES);
    }
  }

  private subtract(at: i32, removed: Float32Array, count: i32): void {
    const samples = this.samples;
    for (let i = 0; i < count; i++) samples[at + i] = toSample(samples[at + i] - removed[i]);
  }
}
