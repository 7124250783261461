import { BIN_FLOOR_POWER, bandPower } from "./short-time.ts";
import type { f32, i32 } from "../intrinsics.ts";

export const GAIN_BANDS = 32;
/** In bins of 25 Hz. The lowest bands are narrow enough to part a voice's harmonics. */
export const GAIN_EDGES = new Int16Array([
  0, 2, 4, 6, 8, 10, 12, 15, 18, 21, 24, 28, 32, 36, 40, 46, 52, 60, 68, 76, 86, 96, 108, 122, 138, 156, 176,
  196, 218, 240, 264, 290, 320,
]);

/** The power that the rounding of samples leaves in a band, so that no level is ever that of nothing. */
export function leastPower(band: i32): f32 {
  return BIN_FLOOR_POWER * (GAIN_EDGES[band + 1] - GAIN_EDGES[band]);
}

export function measureBands(bins: Int32Array, powers: Float32Array): void {
  for (let band = 0; band < GAIN_BANDS; band++)
    powers[band] = leastPower(band) + bandPower(bins, GAIN_EDGES[band], GAIN_EDGES[band + 1]);
}

/**
 * The sum of `count` values from `from` on.
 * @noinline
 */
export function sumOf(values: Float32Array, from: i32, count: i32): f32 {
  let sum: f32 = 0;
  for (let at = from; at < from + count; at++) sum += values[at];
  return sum;
}
