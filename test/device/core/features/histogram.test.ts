import fc from "fast-check";
import { expect, test } from "vitest";
import { Histogram } from "../../../../device/core/features/histogram.ts";
import { asWeighted, gaussian, mean, narrowFrames } from "../detect/entropy/signals.ts";

function entropyOf(frames, bins, binsPerUnit) {
  const histogram = new Histogram(bins);
  for (const frame of frames) histogram.push(asWeighted(frame));
  return histogram.entropy(binsPerUnit);
}

/** Equation 1 as printed, in doubles. */
function equation1(samples, bins) {
  const counts = Array(bins).fill(0);
  for (const sample of samples) counts[((sample % bins) + bins) % bins]++;
  const masses = counts.filter(Boolean).map((count) => count / samples.length);
  return -masses.reduce((sum, p) => sum + p * Math.log2(p), 0);
}

test("is equation 1 over the latest 200 samples", () => {
  const cases = [fc.integer(), fc.integer({ min: 8, max: 128 }), fc.integer({ min: 0, max: 300 })];
  const property = fc.property(...cases, (seed, bins, deviation) => {
    const noise = gaussian(seed);
    const frames = narrowFrames(4, () => Math.round(deviation * noise()));
    const latest = frames.flatMap((frame) => [...frame]).slice(-200);
    expect(entropyOf(frames, bins, 1)).toBeCloseTo(equation1(latest, bins), 3);
  });
  fc.assert(property, { seed: 1 });
});

test("runs from 0 for a constant to log N for evenly filled bins", () => {
  const constant = narrowFrames(3, () => 7);
  const sawtooth = narrowFrames(3, (i) => i % 50);
  expect(entropyOf(constant, 50, 1)).toBeCloseTo(0, 4);
  expect(entropyOf(sawtooth, 50, 1)).toBeCloseTo(Math.log2(50), 4);
});

test("Gaussian noise has the entropy of the closed form", () => {
  const noise = gaussian(2);
  const frames = () => narrowFrames(3, () => 100 * noise());
  const entropies = Array.from({ length: 50 }, () => entropyOf(frames(), 100, 0.02));
  expect(mean(entropies)).toBeCloseTo(Math.log2(2 * Math.sqrt(2 * Math.PI * Math.E)), 1);
});

test("stays in range for samples that are huge or not numbers", () => {
  const odd = [NaN, Infinity, -Infinity, 3e38, -2e9, -70000, 1];
  const frames = narrowFrames(3, (i) => odd[i % odd.length]);
  const entropy = entropyOf(frames, 9, 1);
  expect(entropy).toBeGreaterThanOrEqual(0);
  expect(entropy).toBeLessThanOrEqual(Math.log2(9));
});
