import { expect, test } from "vitest";
import { BandMotion } from "../../../../../device/core/detect/auto/band-motion.ts";
import * as at from "../../../../../device/core/detect/auto/layout.ts";
import { NoiseFloor } from "../../../../../device/core/dsp/noise-floor.ts";
import { ONE } from "../../../../../device/core/nn/network.ts";
import { gaussian } from "../../../../support/signals.ts";

/** The features after `steps` steps of `levelDb(step, band)`. */
function featuresOf(steps, levelDb) {
  const [motion, floor] = [new BandMotion(), new NoiseFloor(at.BAND_COUNT, 0.25, 2, 30, 0.06)];
  const inputs = new Int16Array(at.FEATURE_COUNT);
  for (let step = 0; step < steps; step++) {
    const levels = Float32Array.from({ length: at.BAND_COUNT }, (_, band) => levelDb(step, band));
    if (step === 0) motion.begin(levels);
    floor.push(levels);
    motion.describe(levels, floor, inputs);
  }
  return [...inputs].map((input) => input / ONE);
}

const LAST = 999;
const mostDeviations = (features) => (features[at.AT_SURPRISE + at.QUARTERS] + 1.3) ** 2;

test.each([2, 6])(
  "a rise is counted in the mean deviations of a background that wavers by %i dB",
  (spreadDb) => {
    const random = gaussian(spreadDb);
    const features = featuresOf(LAST + 1, (step, band) =>
      step < LAST ? 50 + spreadDb * random() : band === 8 ? 74 : 40,
    );
    // A normal variable's mean deviation is √(2/π) of its standard one, and half a decibel is added to it.
    const expected = 24 / (Math.sqrt(2 / Math.PI) * spreadDb + 0.5);
    expect(mostDeviations(features) / expected).toBeGreaterThan(0.85);
    expect(mostDeviations(features) / expected).toBeLessThan(1.3);
    const standingOut = features
      .slice(at.AT_SURPRISE, at.AT_SURPRISE + at.QUARTERS)
      .map((value) => value > -0.5);
    expect(standingOut).toEqual([false, true, false, false]);
  },
);

test("a word stands out to its end, and a noise that stays does not", () => {
  const after = (steps) => {
    const random = gaussian(1);
    return mostDeviations(featuresOf(500 + steps, (step) => (step < 500 ? 50 : 70) + 2 * random()));
  };
  expect(after(30)).toBeGreaterThan(6);
  expect(after(250)).toBeLessThan(3);
});

test("half a second after a loud noise stops, a word stands out again", () => {
  const random = gaussian(1);
  const features = featuresOf(526, (step) => (step < 500 ? 80 : step < 525 ? 50 : 70) + 2 * random());
  expect(mostDeviations(features)).toBeGreaterThan(3);
});

test("rises and falls in one quarter do not cancel", () => {
  const features = featuresOf(10, (step, band) => 50 + (step < 9 || band >= 6 ? 0 : band % 2 ? 8 : -18));
  expect(features[at.AT_MOTION]).toBeCloseTo(Math.sqrt(8 / 2) - 1, 2);
  expect(features[at.AT_MOTION + at.QUARTERS]).toBeCloseTo(Math.sqrt(18 / 2) - 1, 2);
  expect(features[at.AT_MOTION + 1]).toBe(-1);
});

test("a sound is like the last step only if the same bands stand out", () => {
  const likeness = (shift) =>
    featuresOf(100, (step, band) => (step >= 98 && (band + shift * step) % 2 ? 90 : 50))[
      at.AT_MOTION + 2 * at.QUARTERS
    ];
  expect(likeness(0)).toBeCloseTo(1.5, 1);
  expect(likeness(1)).toBe(-0.5);
});

test("a swell of all bands is even, and one of every other band is not", () => {
  const unevennessDb = (every) => {
    const features = featuresOf(10, (step, band) => (step === 9 && band % every === 0 ? 66 : 50));
    return ((features[at.AT_MOTION + 2 * at.QUARTERS + 2] + 2.5) / 1.5) ** 2;
  };
  expect(unevennessDb(1)).toBeCloseTo(0, 1);
  // The smoothed levels have gone a quarter of the way, and the rest lies to either side of its mean.
  expect(unevennessDb(2)).toBeCloseTo((0.75 * 16) / 2, 1);
});
