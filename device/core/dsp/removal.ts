// The way back from the short-time transform. Only what is taken out of a signal goes back, and is subtracted from its
// samples. So a signal from which nothing is taken stays as it is to the bit, and so does all that lies above the bins.
import { NARROW_HOP, WIDE_HOP } from "../frames.ts";
import { type f32, type i32, multiplyQ16, quotient, toInt } from "../intrinsics.ts";
import { inverseFft, LONG_FFT, SINE, WINDOW_ONE } from "./fft.ts";
import { clampInt } from "./math.ts";
import { addDelayed, BIN_COUNT } from "./short-time.ts";

/** What `inverseFft` gives for a sample of 1. */
const INVERSE_ONE = 2 * LONG_FFT;
/** A share of 1, for `moveShare`. */
export const SHARE_ONE = 32767;

/** @inline */
function shareOf(part: i32, share: i32): i32 {
  return 2 * multiplyQ16(part, share);
}

/**
 * Moves a share of the bin that begins at `at` from `bins` to `removed`.
 * @inline
 */
export function moveShare(bins: Int32Array, removed: Int32Array, at: i32, share: i32): void {
  const re = shareOf(bins[at], share);
  const im = shareOf(bins[at + 1], share);
  bins[at] -= re;
  bins[at + 1] -= im;
  removed[at] += re;
  removed[at + 1] += im;
}

/** A value of the inverse transform, windowed once more and rounded. 26,214 / 2²⁴ is 2 / INVERSE_ONE. */
function sampleOf(windowed: i32, window: i32): i32 {
  return (multiplyQ16(multiplyQ16(windowed, window), 26214) + 128) >> 8;
}

/** It keeps nothing from step to step, so every stage may use the same one. */
export class Removal {
  /** The bins to take out. */
  readonly removed = new Int32Array(LONG_FFT);
  private readonly phases: i32;
  private readonly narrow: boolean;
  private readonly phaseBins: Int32Array | null;

  constructor(hop: i32) {
    this.narrow = hop === NARROW_HOP;
    this.phases = Math.max(quotient(hop, WIDE_HOP), 1);
    this.phaseBins = this.phases > 1 ? new Int32Array(LONG_FFT) : null;
  }

  /**
   * Takes `removed` out of the first two of the four frames in `line`, whose bins are `left` without it, and leaves `highGain`
   * of what lies above them. `owed` holds what the last window takes out of those two, and then what this one takes out of the next.
   * The samples of the inverse transform go to `work`, which may be `left` if nothing needs that afterwards.
   */
  subtract(line: Int16Array, owed: Int16Array, left: Int32Array, highGain: f32, work: Int32Array): void {
    const phaseBins = this.phaseBins;
    if (phaseBins === null) {
      inverseFft(this.removed, work, LONG_FFT);
      // The usual rate gets a copy of the loop with fixed steps.
      if (this.narrow) this.overlapAtAnyRate(work, line, owed, 0);
      else this.overlap(work, line, owed, 0, 1, 1);
      return;
    }
    // To reach what lies above the bins, a share of the whole signal is taken, and the bins give theirs back.
    const highShare = 1 - highGain;
    const returned = toInt(SHARE_ONE * highShare);
    for (let at = 0; at < LONG_FFT; at++) this.removed[at] -= shareOf(this.removed[at] + left[at], returned);
    for (let phase = 0; phase < this.phases; phase++) {
      phaseBins.fill(0, 0, LONG_FFT);
      addDelayed(this.removed, -phase / this.phases, 1, phaseBins);
      inverseFft(phaseBins, work, LONG_FFT);
      this.addShare(work, line, phase, highShare);
      this.overlapAtAnyRate(work, line, owed, phase);
    }
  }

  private addShare(windowed: Int32Array, line: Int16Array, phase: i32, share: f32): void {
    const scale = share * (INVERSE_ONE / WINDOW_ONE);
    for (let i = 0; i < LONG_FFT; i++) windowed[i] += toInt(scale * SINE[i] * line[phase + i * this.phases]);
  }

  /** @noinline */
  private overlapAtAnyRate(windowed: Int32Array, line: Int16Array, owed: Int16Array, phase: i32): void {
    this.overlap(windowed, line, owed, phase, this.phases, this.narrow ? 2 : 1);
  }

  /** @inline */
  private overlap(
    windowed: Int32Array,
    line: Int16Array,
    owed: Int16Array,
    phase: i32,
    stride: i32,
    spread: i32,
  ): void {
    let at = phase;
    for (let i = 0; i < BIN_COUNT; i += spread) {
      line[at] = clampInt(line[at] - owed[at] - sampleOf(windowed[i], SINE[i]), -32768, 32767);
      owed[at] = clampInt(sampleOf(windowed[BIN_COUNT + i], SINE[BIN_COUNT + i]), -32768, 32767);
      at += stride;
    }
  }
}
