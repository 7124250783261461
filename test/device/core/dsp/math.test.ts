import { expect, test } from "vitest";
import * as math from "../../../../device/core/dsp/math.ts";
import { seededRandom } from "../../../support/audio.ts";

test.each([
  ["log2", Math.log2, (u) => 2 ** (u * 200 - 100), 2e-5, false],
  ["exp2", (x) => 2 ** x, (u) => u * 200 - 100, 5e-7, true],
  ["sigmoid", (x) => 1 / (1 + Math.exp(-x)), (u) => u * 40 - 20, 5e-7, false],
  ["powerToDb", (x) => 10 * Math.log10(x), (u) => 10 ** (u * 20 - 5), 5e-5, false],
  ["dbToPower", (x) => 10 ** (x / 10), (u) => u * 200 - 100, 5e-6, true],
  ["sinTurns", (x) => Math.sin(2 * Math.PI * x), (u) => u * 20 - 10, 3e-7, false],
  ["cosTurns", (x) => Math.cos(2 * Math.PI * x), (u) => u * 20 - 10, 3e-7, false],
])("%s agrees with the double-precision function", (name, reference, spread, tolerance, relative) => {
  const random = seededRandom(1);
  let worst = 0;
  for (let i = 0; i < 20000; i++) {
    const x = Math.fround(spread(random()));
    worst = Math.max(worst, Math.abs(math[name](x) - reference(x)) / (relative ? reference(x) : 1));
  }
  expect(worst).toBeLessThan(tolerance);
});

test("values out of range stay finite, but for the logarithm of NaN", () => {
  expect([0, -1, NaN].map(math.log2)).toEqual([-126, -126, NaN]);
  expect([1e9, -1e9].map(math.exp2)).toEqual([2 ** 126, 2 ** -126]);
  expect(math.clamp(NaN, 1, 2)).toBe(1);
});
