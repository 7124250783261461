// The subset's types and built-in functions. The build step gives each function a C twin;
// this is the one file of the core that it leaves as written.

/** A 32-bit integer that wraps on overflow. */
export type i32 = number;
/** An IEEE 754 single-precision number, rounded after every operation. */
export type f32 = number;

const scratchFloat = /* @__PURE__ */ new Float32Array(1);
const scratchBits = /* @__PURE__ */ (() => new Int32Array(scratchFloat.buffer))();

/** Truncates towards zero. NaN and values beyond ±2³¹ give 0. */
export function toInt(x: f32): i32 {
  return Math.abs(x) < 2147483648 ? x | 0 : 0;
}

/** Integer division that truncates towards zero. A divisor of 0 gives 0. */
export function quotient(dividend: i32, divisor: i32): i32 {
  return (dividend / divisor) | 0;
}

/** The IEEE 754 encoding of a number. */
export function floatToBits(x: f32): i32 {
  scratchFloat[0] = x;
  return scratchBits[0];
}

/** The number that has this IEEE 754 encoding. */
export function bitsToFloat(bits: i32): f32 {
  scratchBits[0] = bits;
  return scratchFloat[0];
}
