import { expect, test } from "vitest";
import { WeightingFilter } from "../../../../device/core/features/weighting.ts";
import { mean, narrowFrames } from "../detect/entropy/signals.ts";

const AMPLITUDE = 20000;

function gainDb(hz) {
  const filter = new WeightingFilter();
  const powers = narrowFrames(30, (i) => AMPLITUDE * Math.sin((2 * Math.PI * hz * i) / 8000)).map((frame) => {
    filter.push(frame);
    return 10 ** (filter.energyDb / 10);
  });
  return 10 * Math.log10(mean(powers.slice(-10)) / (AMPLITUDE ** 2 / 2));
}

// scipy.signal.sosfreqz of the design, in double precision.
test.each([
  [50, -59.12],
  [100, -50.66],
  [150, -53.29],
  [200, -20.53],
  [250, -5.79],
  [500, -1.75],
  [1000, -0.01],
  [2000, -1.6],
  [3000, -6.78],
  [3500, -12.61],
])("the gain at %d Hz is the design's %d dB", (hz, db) => {
  expect(gainDb(hz)).toBeCloseTo(db, 1);
});

test("the peak is close to 1 kHz", () => {
  const gains = Array.from({ length: 39 }, (_, i) => gainDb(100 * (i + 1)));
  const peakHz = 100 * (gains.indexOf(Math.max(...gains)) + 1);
  expect(Math.abs(peakHz - 1000)).toBeLessThanOrEqual(100);
});

test("the first three harmonics of the mains lose 29 dB or more", () => {
  for (const hz of [50, 60, 100, 120, 150, 180]) expect(gainDb(hz)).toBeLessThan(-29);
});

test("digital silence after a loud sound settles at −30 dB", () => {
  const filter = new WeightingFilter();
  for (const frame of narrowFrames(20, (i) => (i < 100 ? AMPLITUDE * Math.sin(i) : 0))) filter.push(frame);
  expect(filter.energyDb).toBeCloseTo(-30, 1);
});
