import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeSpans, summarise, tally } from "../../../host-sim/scoring/score.ts";

const spans = (...pairs) => pairs.map(([start, end]) => ({ start, end }));

test("a scene worked out by hand", () => {
  const labels = spans([1, 2], [3, 4], [5, 6], [7, 8], [8.5, 9], [11, 13]);
  const segments = [
    { start: 1.1, end: 1.85, startReported: 1.3, endReported: 2.4 }, // exact, at both tolerances
    { start: 2.8, end: 4.05, startReported: 3.1, endReported: 4.6 }, // found, but early
    ...spans([7, 9], [10, 10.5], [11, 12], [12.5, 13]), // joined, false, split
  ];
  const one = tally(labels, segments, 20);
  expect(one).toMatchObject({
    misses: spans([5, 6]),
    falseAlarms: spans([10, 10.5]),
    joins: [{ start: 7, end: 9, count: 2 }],
    splits: [{ start: 11, end: 13, count: 2 }],
  });
  expect(summarise([one])).toEqual({
    duration: 20,
    utterances: 6,
    misses: 1,
    joined: 2,
    split: 1,
    falseAlarms: 1,
    falseAlarmsPerHour: 180,
    foundPercent: 33.33,
    exactPercent: 14.29,
    frameErrorPercent: 15,
    startErrorMs: 150,
    endErrorMs: 100,
    startDelayMs: 200,
    endDelayMs: 500,
  });
});

test("labels that overlap or touch are one utterance, points are none, and close ones join on request", () => {
  const labels = spans([2, 3], [1, 2], [1.5, 1.7], [3.2, 4], [9, 9]);
  expect(mergeSpans(labels)).toEqual(spans([1, 3], [3.2, 4]));
  expect(tally(labels, spans([1, 4]), 10, 0.3)).toMatchObject({ utterances: 1, wrongSeconds: 0 });
});

test("what cannot be measured is null", () => {
  expect(summarise([tally([], [], 5)])).toMatchObject({
    exactPercent: null,
    startErrorMs: null,
    frameErrorPercent: 0,
  });
});

test("agrees with a count second by second", () => {
  const activity = fc.array(fc.boolean(), { minLength: 30, maxLength: 30 });
  const runs = (active) => mergeSpans(active.flatMap((on, i) => (on ? spans([i, i + 1]) : [])));
  const untouched = (own, other) =>
    runs(own).filter(({ start, end }) => !other.slice(start, end).includes(true));
  fc.assert(
    fc.property(activity, activity, (labelled, detected) => {
      const one = tally(runs(labelled), runs(detected), 30);
      const { utterances, misses, joined, split } = summarise([one]);
      expect(one.matches.length + misses + joined + split).toBe(utterances);
      expect(one.joins.filter(({ count }) => count < 2)).toEqual([]);
      expect(one).toMatchObject({
        wrongSeconds: labelled.filter((on, i) => on !== detected[i]).length,
        misses: untouched(labelled, detected),
        falseAlarms: untouched(detected, labelled),
      });
    }),
    { seed: 1 },
  );
});
