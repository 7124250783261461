// Whether the lowest bins ripple as a voice's harmonics do: evenly, and much as they did a step ago.
import { BIN_FLOOR_POWER } from "../../dsp/short-time.ts";
import { type f32, floatToBits, type i32 } from "../../intrinsics.ts";
import { asInput } from "../../nn/scale.ts";

/** From 125 Hz to 1,325. */
const FIRST_BIN = 5;
const BINS = 48;
/** A bin's ripple is its level against those of the bins this far to each side, which its own harmonic does not reach. */
const REACH = 2;
/** A float's bits, shifted down by this, count three eighths of a decibel. */
const TICK_SHIFT = 20;
/** Harmonics lie this many bins apart: from 100 to 400 Hz. */
const LEAST_SPACING = 4;
const MOST_SPACING = 16;
/** The mean square of the ripple of noise, and one that counts as none. */
const NOISE_SQUARE = 1200;
const LEAST_SQUARE = 50;
const SCALE = 3;

/** How deep the ripple is, how even, and how like the last in each half. */
export const VOICING_CUE_COUNT = 4;

/** @noinline */
function product(first: Int16Array, from: i32, second: Int16Array, to: i32, count: i32): i32 {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += first[from + i] * second[to + i];
  return sum;
}

export class Voicing {
  private readonly levels = new Int16Array(BINS + 2 * REACH);
  private readonly ripple = new Int16Array(BINS);
  private readonly last = new Int16Array(BINS);

  describe(bins: Int32Array, inputs: Int16Array, first: i32): void {
    const ripple = this.ripple;
    this.measure(bins);
    const squares: f32 = product(ripple, 0, ripple, 0, BINS) + BINS * LEAST_SQUARE;
    let evenness = 0;
    for (let spacing = LEAST_SPACING; spacing <= MOST_SPACING; spacing++)
      evenness = Math.max(evenness, product(ripple, 0, ripple, spacing, BINS - spacing));
    inputs[first] = asInput(Math.sqrt(squares * (1 / (BINS * NOISE_SQUARE))) - 1);
    inputs[first + 1] = asInput((SCALE * evenness) / squares - 1);
    for (let half = 0; half < 2; half++) {
      const from = half * (BINS >> 1);
      inputs[first + 2 + half] = asInput(
        (SCALE * product(ripple, from, this.last, from, BINS >> 1)) / squares,
      );
    }
  }

  private measure(bins: Int32Array): void {
    const levels = this.levels;
    for (let i = 0; i < BINS + 2 * REACH; i++) {
      const re: f32 = bins[2 * (FIRST_BIN - REACH + i)];
      const im: f32 = bins[2 * (FIRST_BIN - REACH + i) + 1];
      levels[i] = floatToBits(re * re + im * im + BIN_FLOOR_POWER) >> TICK_SHIFT;
    }
    for (let i = 0; i < BINS; i++) {
      this.last[i] = this.ripple[i];
      this.ripple[i] = 2 * levels[i + REACH] - levels[i] - levels[i + 2 * REACH];
    }
  }
}
