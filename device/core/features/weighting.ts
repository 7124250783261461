// Pre-emphasis and the weighting filter of Weaver, Waheed and Salem, "An Entropy based Robust Speech
// Boundary Detection Algorithm for Realistic Noisy Environments", section II.B.
//
// The paper gives the filter's kind and its peak, near 1 kHz, but no coefficients. These are SciPy's:
//   high-pass  ellip(4, 0.5, 40, 250, "highpass", fs=8000, output="sos")
//   low-pass   ellip(1, 3, 20, 600, "lowpass", fs=8000)
//
// The arithmetic is in integers: on a chip with no FPU, a float operation costs as much as a whole sample does here.
import { clampInt, powerToDb } from "../dsp/math.ts";
import { NARROW_HOP } from "../frames.ts";
import { type f32, floatToBits, type i32, multiplyQ16 } from "../intrinsics.ts";

/** A weighted sample counts in these parts of one step of a 16-bit sample. */
export const WEIGHTED_ONE = 64;
/** Floats within 65,536 of this one are 1/WEIGHTED_ONE apart, so adding it leaves a sample in the low bits. */
const ROUNDER = 196608.0;
const INPUT_LIMIT = 65536 * WEIGHTED_ONE;
/** The sections keep this many more bits. No input can grow over 2.3-fold in them, so they cannot overflow. */
const GUARD_BITS = 7;
/** Makes the peak 0 dB. */
const GAIN = 207;
const GAIN_BITS = 9;

// Coefficients, times 2¹⁵. Each high-pass section is (1 + (ZERO / 16 − 2)/z + 1/z²) / (1 − (A1 + 2)/z + A2/z²).
const BROAD_ZERO = 1364;
const BROAD_A1 = -13033;
const BROAD_A2 = 22061;
const SHARP_ZERO = 6739;
const SHARP_A1 = -2757;
const SHARP_A2 = 31169;
// The low-pass and the pre-emphasis share a section, (1 + 1/z)(1 − 0.9/z) / (1 − POLE/z).
const TENTH = 3277;
/** POLE − 1, times 2¹⁶, as this section's output is too large to be doubled. */
const LOW_PASS_POLE = -25424;

/** A frame's worth of squares of samples under this fits in 31 bits. */
const SQUARED_LIMIT = 4096;
/** −30 dB, well under the rounding noise of 16-bit samples: what digital silence reads. */
const LEAST_POWER = 0.001;

/** x · coefficient / 2¹⁵, for a coefficient under 1 and an x that can be doubled. */
function times(x: i32, coefficient: i32): i32 {
  return multiplyQ16(2 * x, coefficient);
}

export class WeightingFilter {
  /** In units of 1/WEIGHTED_ONE. */
  readonly samples = new Int32Array(NARROW_HOP);
  /** Their mean square, in dB over one step of a 16-bit sample. */
  energyDb: f32 = 0;
  /** Two for each section, in transposed direct form II. */
  private readonly states = new Int32Array(6);

  push(narrow: Float32Array): void {
    const samples = this.samples;
    const zero = floatToBits(ROUNDER);
    for (let i = 0; i < NARROW_HOP; i++) {
      const sample =
        clampInt(floatToBits(narrow[i] + ROUNDER), zero - INPUT_LIMIT, zero + INPUT_LIMIT) - zero;
      samples[i] = (sample * GAIN) >> (GAIN_BITS - GUARD_BITS);
    }
    this.highPass(0, SHARP_ZERO, SHARP_A1, SHARP_A2);
    this.highPass(2, BROAD_ZERO, BROAD_A1, BROAD_A2);
    this.lowPass(4);
    this.energyDb = powerToDb(this.meanSquare() + LEAST_POWER);
  }

  private highPass(at: i32, zero: i32, a1: i32, a2: i32): void {
    const samples = this.samples;
    let state1 = this.states[at];
    let state2 = this.states[at + 1];
    for (let i = 0; i < NARROW_HOP; i++) {
      const x = samples[i];
      const y = x + state1;
      state1 = (times(x, zero) >> 4) + 2 * (y - x) + times(y, a1) + state2;
      state2 = x - times(y, a2);
      samples[i] = y;
    }
    this.states[at] = state1;
    this.states[at + 1] = state2;
  }

  /** Also rounds off the guard bits. */
  private lowPass(at: i32): void {
    const samples = this.samples;
    let state1 = this.states[at];
    let state2 = this.states[at + 1];
    for (let i = 0; i < NARROW_HOP; i++) {
      const x = samples[i];
      const y = x + state1;
      const tenth = times(x, TENTH);
      state1 = tenth + y + multiplyQ16(y, LOW_PASS_POLE) + state2;
      state2 = tenth - x;
      samples[i] = (y + (1 << (GUARD_BITS - 1))) >> GUARD_BITS;
    }
    this.states[at] = state1;
    this.states[at + 1] = state2;
  }

  private meanSquare(): f32 {
    const samples = this.samples;
    let bits = 0;
    for (let i = 0; i < NARROW_HOP; i++) bits |= Math.abs(samples[i]);
    let shift = 0;
    while (bits >> shift >= SQUARED_LIMIT) shift++;
    let sum = 0;
    for (let i = 0; i < NARROW_HOP; i++) {
      const sample = samples[i] >> shift;
      sum += sample * sample;
    }
    return sum * (1 / (NARROW_HOP * WEIGHTED_ONE * WEIGHTED_ONE)) * (1 << (2 * shift));
  }
}
