import { expect, test } from "vitest";
import { WEIGHTED_ONE, WeightingFilter } from "../../../../device/core/features/weighting.ts";
import { gaussian, mean, narrowFrames } from "../detect/entropy/signals.ts";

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

/** The design in doubles, as SciPy's sections. */
function design(samples) {
  const sections = [
    [0.750277819, -1.498604396, 0.750277819, -1.602273264, 0.673235669],
    [1, -1.987146293, 1, -1.915867587, 0.951211222],
    [0.5396, 0.05396, -0.48564, -0.612058849, 0],
  ];
  return sections.reduce((x, [b0, b1, b2, a1, a2]) => {
    const y = [];
    const at = (values, i) => values[i] ?? 0;
    x.forEach((_, i) =>
      y.push(b0 * x[i] + b1 * at(x, i - 1) + b2 * at(x, i - 2) - a1 * at(y, i - 1) - a2 * at(y, i - 2)),
    );
    return y;
  }, samples);
}

function errorDb(frames) {
  const filter = new WeightingFilter();
  const got = frames.flatMap((frame) => {
    filter.push(frame);
    return [...filter.samples];
  });
  const wanted = design(frames.flatMap((frame) => [...frame]));
  const errors = wanted.map((sample, i) => (got[i] / WEIGHTED_ONE - sample) ** 2);
  return 10 * Math.log10(mean(errors) / mean(wanted.map((sample) => sample ** 2)));
}

test.each([
  [0.3, -30],
  [30, -50],
  [10000, -50],
])("noise of deviation %d comes out as from the design, to %d dB", (deviation, db) => {
  const noise = gaussian(1);
  expect(errorDb(narrowFrames(20, () => deviation * noise()))).toBeLessThan(db);
});

test("the input that gives the largest output, at twice full scale, does not overflow", () => {
  const response = design(Array.from({ length: 800 }, (_, i) => (i === 0 ? 1 : 0)));
  expect(errorDb(narrowFrames(10, (i) => 65536 * Math.sign(response[799 - i])))).toBeLessThan(-50);
});

test("no sound leaves it ringing, not even samples that are huge or not numbers", () => {
  const odd = [NaN, Infinity, -Infinity, 3e38, -2e9, -70000, 1];
  const noise = gaussian(2);
  const sounds = Array.from({ length: 200 }, (_, n) => () => 1.05 ** n * noise());
  for (const sampleAt of [...sounds, (i) => odd[i % odd.length]]) {
    const filter = new WeightingFilter();
    for (const frame of narrowFrames(20, (i) => (i < 100 ? sampleAt(i) : 0))) filter.push(frame);
    expect(filter.energyDb).toBeCloseTo(-30, 1);
  }
});
