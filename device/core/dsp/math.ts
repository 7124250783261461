// Elementary functions from additions and multiplications alone, so that every platform gets the same bits.
import { bitsToFloat, type f32, floatToBits, type i32, toInt } from "../intrinsics.ts";

export const PI = 3.14159265358979;
const DB_PER_OCTAVE = 3.01029995663981;
const LOG2_E = 1.44269504088896;
const BITS_OF_SMALLEST_NORMAL = 0x00800000;
const BITS_OF_INFINITY = 0x7f800000;
const BITS_OF_ROOT_HALF = 0x3f3504f3;

/** Limits x to low…high. NaN gives low. */
export function clamp(x: f32, low: f32, high: f32): f32 {
  return x > low ? (x < high ? x : high) : low;
}

export function clampInt(x: i32, low: i32, high: i32): i32 {
  return x > low ? (x < high ? x : high) : low;
}

/** The nearest integer, with halves away from zero. */
export function round(x: f32): i32 {
  return toInt(x < 0 ? x - 0.5 : x + 0.5);
}

/** Within 2e-5. Anything under the smallest normal number gives −126. NaN stays NaN: as a level, it would do lasting harm unseen. */
export function log2(x: f32): f32 {
  if ((floatToBits(x) & 0x7fffffff) > BITS_OF_INFINITY) return x;
  const bits = Math.max(floatToBits(x), BITS_OF_SMALLEST_NORMAL);
  const exponent = (bits - BITS_OF_ROOT_HALF) >> 23;
  const t = bitsToFloat(bits - (exponent << 23)) - 1;
  return (
    exponent +
    t *
      (1.4427158 +
        t * (-0.72112256 + t * (0.47932437 + t * (-0.36770397 + t * (0.3220855 + t * -0.20529829)))))
  );
}

/** Within 5e-7 of the true value, relatively. The exponent is limited to ±126. */
export function exp2(x: f32): f32 {
  const limited = clamp(x, -126, 126);
  const whole = round(limited);
  const t = limited - whole;
  const fraction =
    1 + t * (0.69314718 + t * (0.24022228 + t * (0.055503272 + t * (0.0096721714 + t * 0.0013400433))));
  return fraction * bitsToFloat((whole + 127) << 23);
}

/** The logistic function, 1 / (1 + e^−x). */
export function sigmoid(x: f32): f32 {
  return 1 / (1 + exp2(-LOG2_E * x));
}

export function powerToDb(power: f32): f32 {
  return DB_PER_OCTAVE * log2(power);
}

export function dbToPower(db: f32): f32 {
  return exp2(db * (1 / DB_PER_OCTAVE));
}

/** sin(2π · turns), within 3e-7. Angles in turns reduce without rounding error. */
export function sinTurns(turns: f32): f32 {
  let reduced = turns - round(turns);
  if (reduced > 0.25) reduced = 0.5 - reduced;
  else if (reduced < -0.25) reduced = -0.5 - reduced;
  const x = 2 * PI * reduced;
  const s = x * x;
  return x + x * s * (-1 / 6 + s * (1 / 120 + s * (-1 / 5040 + s * (1 / 362880 - s * (1 / 39916800)))));
}

export function cosTurns(turns: f32): f32 {
  return sinTurns(0.25 - Math.abs(turns - round(turns)));
}

/** Floats within 2²² of this one are whole numbers, so adding it rounds a sample and leaves it in the low bits. */
const ROUNDER = 12582912.0;

/** Rounds to 16 bits, with halves to even, and saturates. */
export function toSample(x: f32): i32 {
  const zero = floatToBits(ROUNDER);
  return clampInt(floatToBits(x + ROUNDER), zero - 32768, zero + 32767) - zero;
}

/** A float's bits, shifted down by this, are its level: its logarithm, to within a quarter of a decibel. */
export const LEVEL_SHIFT = 16;
