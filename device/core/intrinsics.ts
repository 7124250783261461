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

/**
 * Whether every `f32` field and `Float32Array` element is finite, in a core object and in all that its constructor
 * made, however deep. The build step replaces the call with a walk written for the class, which leaves a table or a
 * borrowed object to its owner.
 */
export function isSound(object: object | null): boolean {
  const reached = new Set<unknown>([object]);
  for (const value of reached) {
    if (typeof value === "number" && !Number.isFinite(value)) return false;
    if (typeof value === "object" && value !== null)
      for (const part of Object.values(value)) reached.add(part);
  }
  return true;
}
