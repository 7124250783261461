import { clampInt } from "../dsp/math.ts";
import { type f32, type i32, toInt } from "../intrinsics.ts";
import { ONE } from "./network.ts";

const LARGEST_INPUT = 6 * ONE;

/**
 * A feature as the network takes it.
 * @noinline
 */
export function asInput(feature: f32): i32 {
  return clampInt(toInt(ONE * feature), -LARGEST_INPUT, LARGEST_INPUT);
}

/**
 * A difference of 10 dB is a feature of 1.
 * @noinline
 */
export function dbAsInput(db: f32): i32 {
  return clampInt(toInt(0.1 * ONE * db), -LARGEST_INPUT, LARGEST_INPUT);
}
