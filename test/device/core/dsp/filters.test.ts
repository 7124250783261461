import { expect, test } from "vitest";
import { Decimator } from "../../../../device/core/dsp/decimator.ts";
import { Interpolator } from "../../../../device/core/dsp/interpolator.ts";
import { SINC_REACH } from "../../../../device/core/dsp/sinc.ts";

const sine = (cyclesPerSample, from, count) =>
  Float32Array.from({ length: count }, (_, i) => Math.sin(2 * Math.PI * cyclesPerSample * (from + i)));
const worstError = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));

test.each([2, 3])("decimating by %i delays a low tone and stops one that would alias", (factor) => {
  const second = (cycles) => {
    const decimator = new Decimator(factor, 80);
    for (const block of [0, 1]) decimator.push(sine(cycles / factor, block * 80 * factor, 80 * factor));
    return decimator.output;
  };
  expect(worstError(second(0.3), sine(0.3, 80 - SINC_REACH, 80))).toBeLessThan(0.01);
  expect(worstError(second(0.7), new Float32Array(80))).toBeLessThan(0.005);
});

test.each([2, 4, 6])("interpolating by %i gives the same tone, delayed", (factor) => {
  const interpolator = new Interpolator(factor, 80);
  for (const block of [0, 1]) interpolator.push(sine(0.3, 0, 160), block * 80);
  expect(
    worstError(interpolator.output, sine(0.3 / factor, (80 - SINC_REACH) * factor, 80 * factor)),
  ).toBeLessThan(0.01);
});
