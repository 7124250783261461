import fc from "fast-check";
import { expect, test } from "vitest";
import { multiplyQ16 } from "../../../device/core/intrinsics.ts";

test("multiplyQ16 is the exact product with the low 16 bits, rounded down", () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer(), (a, b) => {
      expect(multiplyQ16(a, b)).toBe(Number((BigInt(a) * BigInt.asIntN(16, BigInt(b))) >> 16n));
    }),
    { seed: 1, numRuns: 2000, examples: [[-(2 ** 31), -32768]] },
  );
});
