import { narrowDelay } from "../capture/rate-ladder.ts";
import { Interpolator } from "../dsp/interpolator.ts";
import { clampInt, toSample } from "../dsp/math.ts";
import type { ShortTime } from "../dsp/short-time.ts";
import { SINC_REACH } from "../dsp/sinc.ts";
import { Denoiser } from "../enhance/denoise/denoiser.ts";
import { LINE_DELAY_FRAMES } from "../enhance/step-line.ts";
import { NARROW_HOP } from "../frames.ts";
import { type i32, quotient } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";

/** The removed noise is brought up to rate in pieces this long, which saves memory. */
const PIECE_SAMPLES = NARROW_HOP >> 3;

/**
 * The latest frames of cleaned audio at the input's rate. The canceller works at 8 kHz and runs a little late,
 * so what it removes is brought up to rate and taken from samples already stored: a frame is final from age 1.
 * The denoiser then takes it, and gives it back LINE_DELAY_FRAMES later.
 */
export class AudioRing {
  private readonly hop: i32;
  private readonly size: i32;
  private readonly samples: Int16Array;
  private readonly interpolator: Interpolator | null;
  private readonly denoiser: Denoiser | null;
  private readonly factor: i32;
  /** How late the changes of rate make the removed noise, in input samples. */
  private readonly rateLag: i32;
  /** Where the newest frame starts. */
  private newest: i32 = 0;

  constructor(settings: Settings, maxAge: i32, transform: ShortTime | null) {
    const hop = settings.hop;
    const factor = quotient(hop, NARROW_HOP);
    this.factor = factor;
    this.hop = hop;
    this.size = (maxAge + 1) * hop;
    this.samples = new Int16Array(this.size);
    this.interpolator =
      settings.channels === 2 && factor > 1 ? new Interpolator(factor, PIECE_SAMPLES) : null;
    this.denoiser = settings.wantsDenoise ? new Denoiser(hop, transform!) : null;
    this.rateLag = narrowDelay(hop) + (factor > 1 ? factor * SINC_REACH : 0);
  }

  push(signals: Signals): void {
    this.newest = (this.newest + this.hop) % this.size;
    if (signals.held) this.samples.fill(0, this.newest, this.newest + this.hop);
    else this.store(signals);
    if (this.denoiser !== null)
      this.denoiser.push(this.samples, this.startOf(1), this.startOf(1 + LINE_DELAY_FRAMES));
  }

  private startOf(age: i32): i32 {
    return (this.newest + this.size - age * this.hop) % this.size;
  }

  private store(signals: Signals): void {
    const samples = this.samples;
    const hop = this.hop;
    const source = signals.input!;
    const start = this.newest;
    for (let i = 0; i < hop; i++) samples[start + i] = toSample(source[i]);
    if (!signals.paired) return;
    // Always under a frame.
    const lag = this.rateLag + this.factor * signals.removedDelay;
    const removed = signals.removed!;
    if (this.interpolator === null) {
      this.subtract(start - lag, removed, hop);
      return;
    }
    for (let from = 0; from < NARROW_HOP; from += PIECE_SAMPLES) {
      this.interpolator.push(removed, from);
      this.subtract(start - lag + this.factor * from, this.interpolator.output, this.factor * PIECE_SAMPLES);
    }
  }

  /** `at` may lie before the ring's start. */
  private subtract(at: i32, removed: Float32Array, count: i32): void {
    const samples = this.samples;
    const wrapped = clampInt(-at, 0, count);
    const end = at + this.size;
    for (let i = 0; i < wrapped; i++) samples[end + i] = toSample(samples[end + i] - removed[i]);
    for (let i = wrapped; i < count; i++) samples[at + i] = toSample(samples[at + i] - removed[i]);
  }

  read(age: i32, output: Int16Array): void {
    const samples = this.samples;
    const hop = this.hop;
    const start = this.startOf(age);
    for (let i = 0; i < hop; i++) output[i] = samples[start + i];
  }
}
