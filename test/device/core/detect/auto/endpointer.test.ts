import { expect, test } from "vitest";
import { detect } from "../../../../support/audio.ts";
import { DIGITS, gaussian, RATE, toSamples } from "../../../../support/signals.ts";

test("a pause in talk scores well over the background that follows, and under the threshold", () => {
  const { start, end } = DIGITS.labels[0];
  const word = DIGITS.samples.subarray(start * RATE, end * RATE);
  const white = gaussian(1);
  const samples = toSamples(
    Array.from({ length: 8 * RATE }, (_, i) => 30 * white() + (word[i - 2 * RATE] ?? 0)),
  );
  const { segments, frames } = detect(samples, { channels: 1 });
  const scores = (from, to) =>
    frames
      .filter(({ time }) => time >= segments[0].end + from && time < segments[0].end + to)
      .map(({ speech }) => speech);
  expect(segments).toHaveLength(1);
  expect(Math.max(...scores(0.01, 1))).toBeLessThan(0.5);
  expect(Math.min(...scores(0.01, 0.7))).toBeGreaterThan(5 * Math.max(...scores(3, 5)));
});
