import fc from "fast-check";
import { expect, test } from "vitest";
import {
  POINT_BYTES,
  PRINT_HEAD_BYTES,
  STATES_PER_POINT,
} from "../../../device/core/recognise/commands/prints.ts";
import {
  advance,
  bestOf,
  costOf,
  NO_PATH,
  spanOf,
  worstOf,
} from "../../../device/core/recognise/commands/warp.ts";

const WARPING_COST = 12;

/** The path that `advance` gives for each step, and its extremes, of distances by step and then by point. */
function warped(distances) {
  const points = distances[0].length;
  const states = new Int32Array(STATES_PER_POINT * points).fill(NO_PATH);
  return distances.map((row) => {
    const point = { distanceTo: (_, at) => row[(at - PRINT_HEAD_BYTES) / POINT_BYTES] };
    const at = advance(point, Uint8Array.of(points), 0, states, 0);
    return { path: states[at], worst: worstOf(states[at + 1]), best: bestOf(states[at + 1]) };
  });
}

/** The least cost of all ways to have matched so many points with the steps before this one, by trying each. */
function leastCost(distances, points, steps) {
  if (points === 0) return 0;
  if (points < 0 || steps <= 0) return Infinity;
  const at = (point, step) => distances[step - 1]?.[point - 1] ?? Infinity;
  const own = at(points, steps);
  return Math.min(
    leastCost(distances, points - 1, steps - 1) + own,
    leastCost(distances, points - 1, steps - 2) + (own + at(points, steps - 1)) / 2 + WARPING_COST,
    leastCost(distances, points - 2, steps - 1) + own + at(points - 1, steps) + WARPING_COST,
  );
}

test("each step's cost is the least of all paths that end there, from any start", () => {
  const even = fc.nat(127).map((half) => 2 * half);
  const grids = fc
    .integer({ min: 1, max: 7 })
    .chain((points) =>
      fc.array(fc.array(even, { minLength: points, maxLength: points }), { minLength: 1, maxLength: 10 }),
    );
  fc.assert(
    fc.property(grids, (distances) => {
      expect(warped(distances).map(({ path }) => (path === NO_PATH ? Infinity : costOf(path)))).toEqual(
        distances.map((row, step) => leastCost(distances, row.length, step + 1)),
      );
    }),
    { seed: 2 },
  );
});

/** Where a word ends in an input, and the rest of what is known of it. Points are numbers here. */
function found(word, input) {
  const paths = warped(input.map((value) => word.map((point) => Math.min(Math.abs(point - value), 255))));
  const end = paths.findIndex(({ path }) => path === Math.min(...paths.map((other) => other.path)));
  return { end, span: spanOf(paths[end].path), ...paths[end] };
}

test("a word is found in the midst of others, at half its pace or twice, with its span and its worst stretch", () => {
  const word = [10, 50, 90, 130];
  expect(found(word, [250, 250, 10, 53, 90, 130, 250])).toMatchObject({ end: 5, span: 4, worst: 1 });
  expect(found(word, [250, 10, 50, 50, 90, 90, 130, 250])).toMatchObject({ end: 6, span: 6, worst: 0 });
  expect(found(word, [250, 30, 110, 250])).toMatchObject({ end: 2, span: 2, worst: 20 });
});

test("the worst and the best stretch are those of a running mean along the path, at any pace", () => {
  const said = fc.array(fc.record({ off: fc.nat(60), held: fc.boolean() }), { minLength: 4, maxLength: 30 });
  fc.assert(
    fc.property(said, (points) => {
      // Points lie so far apart that only one path is near.
      const word = points.map((_, i) => 1000 * i);
      const input = points.flatMap(({ off, held }, i) => Array(held ? 2 : 1).fill(word[i] + off));
      let mean = 0;
      const means = points.map(({ off }, i) => (mean += (off - mean) / Math.min(i + 1, 4))).slice(3);
      const { worst, best } = found(word, [-1000, ...input]);
      expect(Math.abs(worst - Math.max(...means))).toBeLessThanOrEqual(2);
      expect(Math.abs(best - Math.min(...means))).toBeLessThanOrEqual(2);
    }),
    { seed: 3 },
  );
});

test("a step that stands for two points counts for both", () => {
  const word = [0, 0, 0, 0, 1000, 1080, 2000];
  // The means at the last four points are 0, 10, 17.5 and 13.
  expect(found(word, [0, 0, 0, 0, 1040, 2000])).toMatchObject({ span: 6, worst: 18, best: 0 });
});
