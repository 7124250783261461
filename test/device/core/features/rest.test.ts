import fc from "fast-check";
import { expect, test } from "vitest";
import { DIGITS, gaussian, RATE, toSamples } from "../../../support/signals.ts";
import { heard } from "../detect/auto/heard.ts";

function noise(seconds, pole, seed) {
  const white = gaussian(seed);
  let level = 0;
  return Array.from(
    { length: seconds * RATE },
    () => (level = pole * level + 100 * Math.sqrt(1 - pole ** 2) * white()),
  );
}

test.each([0, 0.7, 0.95])(
  "in steady noise with a pole at %f, most steps are passed over, and never eight in a row",
  (pole) => {
    const frames = heard(toSamples(noise(30, pole, 1)), 1).map(({ frame }) => frame);
    expect(frames.length / 1500).toBeLessThan(0.3);
    expect(Math.max(...frames.slice(1).map((frame, i) => frame - frames[i]))).toBe(16);
  },
);

test("from within the network's delay of a word's start until its end, every step is heard", () => {
  const word = fc.constantFrom(...DIGITS.labels);
  const property = fc.property(
    word,
    fc.integer({ min: 200, max: 300 }),
    fc.integer({ min: 3, max: 30 }),
    fc.constantFrom(0, 0.7, 0.95),
    ({ start, end }, first, snrDb, pole) => {
      const said = DIGITS.samples.subarray(start * RATE, end * RATE);
      const gain =
        (100 * 10 ** (snrDb / 20)) / Math.sqrt(said.reduce((sum, x) => sum + x * x, 0) / said.length);
      const steps = heard(
        toSamples(noise(4, pole, first).map((x, i) => x + gain * (said[i - 160 * first] ?? 0))),
        1,
      );
      const last = first + Math.floor(said.length / 160);
      const inside = steps.filter(({ frame }) => frame >= first + 9 && frame < last);
      expect(inside.length).toBeGreaterThanOrEqual((last - first - 9) >> 1);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 40 });
});
