import { expect, test } from "vitest";
import { Biquad } from "../../../../device/core/dsp/biquad.ts";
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
  for (const block of [0, 1]) interpolator.push(sine(0.3, block * 80, 80));
  expect(
    worstError(interpolator.output, sine(0.3 / factor, (80 - SINC_REACH) * factor, 80 * factor)),
  ).toBeLessThan(0.01);
});

test.each([50, 200, 1000])("the high-pass has Butterworth's gain at %i Hz", (hz) => {
  const filter = new Biquad(1, 0, 0, 0, 0);
  filter.setHighPass(200, 8000);
  const samples = sine(hz / 8000, 0, 8000);
  filter.filter(samples, samples, 8000);
  const power = samples.subarray(4000).reduce((total, x) => total + x * x, 0) / 2000;
  const warped = Math.tan((Math.PI * 200) / 8000) / Math.tan((Math.PI * hz) / 8000);
  expect(power * (1 + warped ** 4)).toBeCloseTo(1, 3);
});
