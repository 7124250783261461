import { expect, test } from "vitest";
import { inTurn } from "../../bench/figures/corpus.ts";
import { sdrDb } from "../../bench/figures/distortion.ts";
import { boundaryF1 } from "../../bench/figures/voice.ts";
import { tableOf } from "../../bench/table.ts";

const tone = (hz, size) =>
  Float64Array.from({ length: 16000 }, (_, i) => size * Math.sin((2 * Math.PI * hz * i) / 16000));
const sum = (a, b) => a.map((x, i) => x + b[i]);

test.each([0.01, 1, 30])(
  "a second tone at a tenth of the size is 20 dB of distortion, at a gain of %d",
  (gain) => {
    expect(sdrDb(tone(3000, 1), sum(tone(3000, gain), tone(4000, gain / 10)))).toBeCloseTo(20, 1);
  },
);

test("rumble hardly counts as distortion", () => {
  expect(sdrDb(tone(3000, 1), sum(tone(3000, 1), tone(20, 1)))).toBeGreaterThan(35);
});

test("a boundary that is found counts for one true one, within 50 ms", () => {
  const wordsAt = (...times) => [0, ...times].map((start, i) => ({ start, end: times[i] ?? 9 }));
  const truth = wordsAt(1, 1.04, 2, 3);
  expect(boundaryF1([{ truth, found: truth }])).toBe(100);
  // Two of the three are right, and two of the four are found.
  expect(boundaryF1([{ truth, found: wordsAt(1.02, 2.06, 2.96) }])).toBeCloseTo(400 / 7);
});

test("work that ends out of turn keeps its order", async () => {
  const late = (ms) => new Promise((resolve) => setTimeout(resolve, ms, ms));
  expect(await inTurn([9, 1, 4, 0], late)).toEqual([9, 1, 4, 0]);
});

test("a table's figures are aligned to the right, and its text to the left", () => {
  expect(
    tableOf(
      [
        ["Set", "Audio", "%"],
        ["a", "b", "12.5"],
      ],
      2,
    ),
  ).toBe("| Set | Audio |    % |\n| --- | ----- | ---: |\n| a   | b     | 12.5 |");
});
