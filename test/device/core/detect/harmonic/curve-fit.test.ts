import fc from "fast-check";
import { expect, test } from "vitest";
import { CurveFit, degreeFor } from "../../../../../device/core/detect/harmonic/curve-fit.ts";
import { seededRandom } from "../../../../support/audio.ts";
import { range } from "./sounds.ts";

/** The paper's equation 7, solved by elimination in doubles. Time is rescaled, which leaves the curve as it is. */
function solveNormalEquations(dots, degree) {
  const times = dots.map((dot) => dot.x);
  const [low, high] = [Math.min(...times), Math.max(...times)];
  const power = (x, q) => ((2 * x - low - high) / (high - low)) ** q;
  const total = (term) => dots.reduce((sum, dot) => sum + term(dot), 0);
  const rows = range(degree + 1).map((k) => [
    ...range(degree + 1).map((q) => total(({ order, x }) => order ** 2 * power(x, k + q))),
    total(({ order, x, y }) => order * y * power(x, k)),
  ]);
  rows.forEach((pivot, k) => {
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[k] / pivot[k];
      pivot.forEach((value, column) => (row[column] -= factor * value));
    }
  });
  return (x) => rows.reduce((sum, row, q) => sum + (row.at(-1) / row[q]) * power(x, q), 0);
}

test("the degree is 3, and 2 more for every 10 frames", () => {
  expect([3, 4, 5, 9, 10, 19, 20, 25].map(degreeFor)).toEqual([1, 2, 3, 3, 5, 5, 7, 7]);
});

test("the curve is the solution of equation 7", () => {
  const spans = fc
    .integer({ min: 0, max: 22 })
    .chain((a) => fc.tuple(fc.constant(a), fc.integer({ min: a + 2, max: 24 })));
  const property = fc.property(spans, fc.integer(), ([first, last], seed) => {
    const random = seededRandom(seed);
    const frames = range(last - first + 1).map((k) => first + k);
    const dots = frames.flatMap((x) =>
      range(12)
        .filter((k) => k === 0 || random() < 0.4)
        .map((k) => ({ order: k + 1, x, y: (k + 1) * (200 + 30 * Math.sin(x / 4)) + 16 * (random() - 0.5) })),
    );
    const [orderSquares, orderHz] = [new Float32Array(25), new Float32Array(25)];
    for (const { order, x, y } of dots) {
      orderSquares[x] += order ** 2;
      orderHz[x] += order * y;
    }
    const curve = new CurveFit();
    curve.fit(orderSquares, orderHz, first, last);
    const expected = solveNormalEquations(dots, degreeFor(frames.length));
    for (const x of frames) expect(curve.hz[x]).toBeCloseTo(expected(x), 2);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
