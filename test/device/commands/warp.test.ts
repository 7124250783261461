import fc from "fast-check";
import { expect, test } from "vitest";
import { POINT_BYTES, PRINT_HEAD_BYTES } from "../../../device/core/recognise/commands/prints.ts";
import { advance, costOf, NO_PATH, spanOf, worstOf } from "../../../device/core/recognise/commands/warp.ts";

const STRETCH_COST = 12;

/** The path that `advance` gives for each step, of distances by step and then by point. */
function warped(distances) {
  const points = distances[0].length;
  const states = new Int32Array(2 * points).fill(NO_PATH);
  return distances.map((row) =>
    advance(
      { distanceTo: (_, at) => row[(at - PRINT_HEAD_BYTES) / POINT_BYTES] },
      Uint8Array.of(points),
      0,
      states,
      0,
    ),
  );
}

/** The least cost of all ways to have matched so many points with the steps before this one, by trying each. */
function leastCost(distances, points, steps) {
  if (points === 0) return 0;
  if (points < 0 || steps <= 0) return Infinity;
  const at = (point, step) => distances[step - 1]?.[point - 1] ?? Infinity;
  const own = at(points, steps);
  return Math.min(
    leastCost(distances, points - 1, steps - 1) + own,
    leastCost(distances, points - 1, steps - 2) + (own + at(points, steps - 1)) / 2 + STRETCH_COST,
    leastCost(distances, points - 2, steps - 1) + own + at(points - 1, steps) + STRETCH_COST,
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
      expect(warped(distances).map((path) => (path === NO_PATH ? Infinity : costOf(path)))).toEqual(
        distances.map((row, step) => leastCost(distances, row.length, step + 1)),
      );
    }),
    { seed: 2 },
  );
});

test("a word is found in the midst of others, at half its pace or twice, with its span and its worst point", () => {
  const word = [10, 50, 90, 130];
  const found = (input) => {
    const paths = warped(input.map((value) => word.map((point) => Math.min(Math.abs(point - value), 255))));
    const best = Math.min(...paths);
    return [paths.indexOf(best), spanOf(best), worstOf(best)];
  };
  expect(found([250, 250, 10, 53, 90, 130, 250])).toEqual([5, 4, 3]);
  expect(found([250, 10, 50, 50, 90, 90, 130, 250])).toEqual([6, 6, 0]);
  expect(found([250, 30, 110, 250])).toEqual([2, 2, 20]);
});
