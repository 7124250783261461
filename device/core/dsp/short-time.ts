// The short-time transform at any of the input's rates: two steps under a sine window, in bins of 25 Hz up to 8 kHz.
// Above 16 kHz a stream is two or three interleaved streams of 16 kHz, its phases, each of which is transformed alone.
import { NARROW_HOP, WIDE_HOP } from "../frames.ts";
import { type f32, type i32, quotient, toInt } from "../intrinsics.ts";
import { BIN_ONE, fft, LONG_FFT, SINE } from "./fft.ts";
import { cosTurns, sinTurns } from "./math.ts";

export const BIN_COUNT = LONG_FFT >> 1;
/** The power in one bin of a little more than the rounding of 16-bit samples. */
export const BIN_FLOOR_POWER = 80.0 * BIN_ONE * BIN_ONE;

/** @inline */
export function binPower(bins: Int32Array, bin: i32): f32 {
  const re: f32 = bins[2 * bin];
  const im: f32 = bins[2 * bin + 1];
  return re * re + im * im;
}

/** The power of the bins from `from` up to `to`. */
export function bandPower(bins: Int32Array, from: i32, to: i32): f32 {
  let power: f32 = 0;
  for (let at = 2 * from; at < 2 * to; at += 2) {
    const re: f32 = bins[at];
    const im: f32 = bins[at + 1];
    power += re * re + im * im;
  }
  return power;
}

/** Adds `share` of each bin of `source` to `sum`, as it would be `late` samples of 16 kHz later. */
export function addDelayed(source: Int32Array, late: f32, share: f32, sum: Int32Array): void {
  const stepRe = cosTurns(late * (1 / LONG_FFT));
  const stepIm = -sinTurns(late * (1 / LONG_FFT));
  let turnRe = share;
  let turnIm: f32 = 0;
  for (let at = 0; at < LONG_FFT; at += 2) {
    sum[at] += toInt(source[at] * turnRe - source[at + 1] * turnIm);
    sum[at + 1] += toInt(source[at] * turnIm + source[at + 1] * turnRe);
    const next = turnRe * stepRe - turnIm * stepIm;
    turnIm = turnRe * stepIm + turnIm * stepRe;
    turnRe = next;
  }
}

/** It keeps nothing from step to step, so every stage may use the same one. */
export class ShortTime {
  /** How many interleaved streams of 16 kHz the input is. 8 kHz counts as one, with every other sample 0. */
  private readonly phases: i32;
  private readonly narrow: boolean;
  private readonly samples: Int16Array | null;
  private readonly phaseBins: Int32Array | null;

  /** Unless it `wraps`, every window begins its ring. */
  constructor(hop: i32, wraps: boolean) {
    this.narrow = hop === NARROW_HOP;
    this.phases = Math.max(quotient(hop, WIDE_HOP), 1);
    this.samples = wraps || hop !== WIDE_HOP ? new Int16Array(LONG_FFT) : null;
    this.phaseBins = this.phases > 1 ? new Int32Array(LONG_FFT) : null;
  }

  /** Transforms the four frames that begin at `start` in a ring of `size` samples. */
  analyse(ring: Int16Array, size: i32, start: i32, bins: Int32Array): void {
    const phaseBins = this.phaseBins;
    if (phaseBins === null) {
      this.transform(ring, size, start, bins);
      if (this.narrow) for (let at = 0; at < LONG_FFT; at++) bins[at] = at < BIN_COUNT ? 2 * bins[at] : 0;
      return;
    }
    bins.fill(0, 0, LONG_FFT);
    for (let phase = 0; phase < this.phases; phase++) {
      this.transform(ring, size, (start + phase) % size, phaseBins);
      addDelayed(phaseBins, phase / this.phases, 1 / this.phases, bins);
    }
  }

  private transform(ring: Int16Array, size: i32, start: i32, bins: Int32Array): void {
    if (start === 0 && this.phases === 1 && !this.narrow) {
      fft(ring, SINE, LONG_FFT, bins, LONG_FFT);
      return;
    }
    const samples = this.samples!;
    const stride = this.phases;
    const spread = this.narrow ? 2 : 1;
    const unwrapped = Math.min(spread * quotient(size - start + stride - 1, stride), LONG_FFT);
    let at = start;
    for (let i = 0; i < unwrapped; i += spread) {
      samples[i] = ring[at];
      at += stride;
    }
    for (let i = unwrapped; i < LONG_FFT; i += spread) {
      samples[i] = ring[at - size];
      at += stride;
    }
    fft(samples, SINE, LONG_FFT, bins, LONG_FFT);
  }
}
