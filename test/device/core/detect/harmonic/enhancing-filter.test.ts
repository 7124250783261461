import { expect, test } from "vitest";
import { EnhancingFilter, HALF_TAPS } from "../../../../../device/core/detect/harmonic/enhancing-filter.ts";
import { BIN_HZ, BINS } from "../../../../../device/core/detect/harmonic/sub-image.ts";
import { range } from "./sounds.ts";

function enhance(levelAt) {
  const filter = new EnhancingFilter();
  const contrast = new Float32Array(BINS);
  filter.column.set(range(BINS).map(levelAt), HALF_TAPS);
  filter.enhance(contrast);
  return contrast;
}

const gainAt = (spacingHz) => enhance((bin) => Math.cos((2 * Math.PI * bin * BIN_HZ) / spacingHz))[0];

test("a vertical bar vanishes, up to the edges of the image", () => {
  for (const value of enhance(() => 60)) expect(Math.abs(value)).toBeLessThan(1e-4);
});

test("a tilted spectrum vanishes", () => {
  const inner = enhance((bin) => 60 - 0.4 * bin).subarray(HALF_TAPS, BINS - HALF_TAPS);
  for (const value of inner) expect(Math.abs(value)).toBeLessThan(1e-4);
});

test("a voice's ripple passes, while formants and grain do not", () => {
  for (const hz of [90, 120, 180]) expect(gainAt(hz)).toBeCloseTo(1, 1);
  expect(gainAt(400)).toBeGreaterThan(0.35);
  for (const hz of [35, 40, 1500]) expect(Math.abs(gainAt(hz))).toBeLessThan(0.05);
});

test("the response to one dot is the 21-tap window design", () => {
  const lowPass = (edge) => {
    const taps = range(21).map((i) => {
      const sinc = i === 10 ? 2 * edge : Math.sin(2 * Math.PI * edge * (i - 10)) / (Math.PI * (i - 10));
      return sinc * (0.54 - 0.46 * Math.cos((2 * Math.PI * i) / 20));
    });
    return taps.map((tap) => tap / taps.reduce((a, b) => a + b));
  };
  const [wide, narrow] = [lowPass(0.26), lowPass(0.01)];
  enhance((bin) => Number(bin === 50)).forEach((value, bin) =>
    expect(value).toBeCloseTo((wide[bin - 40] ?? 0) - (narrow[bin - 40] ?? 0), 5),
  );
});
