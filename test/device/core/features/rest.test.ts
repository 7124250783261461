import fc from "fast-check";
import { expect, test } from "vitest";
import { AUTO_DELAY_FRAMES } from "../../../../device/core/detect/auto/layout.ts";
import { DIGITS, gaussian, RATE, toSamples } from "../../../support/signals.ts";
import { heard } from "../../../support/tap.ts";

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
    const frames = heard(toSamples(noise(30, pole, 1)), 1, true).map(({ frame }) => frame);
    expect(frames.length / 1500).toBeLessThan(0.3);
    expect(Math.max(...frames.slice(1).map((frame, i) => frame - frames[i]))).toBe(16);
  },
);

test("it wakes in time to mark a word's first frame that is as loud as the noise, and hears every step until 300 ms after the last", () => {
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
        true,
      );
      const power = (frame) =>
        said.subarray(160 * frame, 160 * frame + 160).reduce((sum, x) => sum + (gain * x) ** 2, 0) / 160;
      const loud = Array.from({ length: said.length / 160 }, (_, frame) => power(frame) > 100 ** 2);
      // The network's delay lets it mark the frames before the one that wakes it.
      const [from, to] = [
        first + loud.indexOf(true) + AUTO_DELAY_FRAMES,
        first + loud.lastIndexOf(true) + 30,
      ];
      expect(steps.filter(({ frame }) => frame >= from && frame < to).length).toBeGreaterThanOrEqual(
        (to - from) >> 1,
      );
    },
  );
  fc.assert(property, { seed: 4, numRuns: 40 });
});

test.each([0, 0.7, 0.95])(
  "a murmur at 200 Hz wakes it within 40 ms, in noise with a pole at %f that is as loud",
  (pole) => {
    for (const first of [250, 303, 356]) {
      const murmur = (i) => (i < 160 * first ? 0 : 141 * Math.sin((2 * Math.PI * 200 * i) / RATE));
      const steps = heard(toSamples(noise(4, pole, first).map((x, i) => x + murmur(i))), 1, true);
      expect(steps.filter(({ frame }) => frame >= first + 4 && frame < first + 24)).toHaveLength(10);
    }
  },
);
