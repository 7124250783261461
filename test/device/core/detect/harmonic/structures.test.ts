import { expect, test } from "vitest";
import { Lines } from "../../../../../device/core/detect/harmonic/lines.ts";
import { Structures } from "../../../../../device/core/detect/harmonic/structures.ts";
import { draw, range } from "./sounds.ts";

const harmonics = (orders, hzAt, rest = {}) =>
  orders.map((order) => ({ hzAt: (frame) => order * hzAt(frame), ...rest }));

function group(ridges) {
  const dots = draw(ridges);
  const lines = new Lines();
  const structures = new Structures();
  const found = [];
  lines.detect(dots);
  structures.findKernels(dots, lines);
  while (structures.next(dots, lines)) {
    found.push({
      span: [structures.firstFrame, structures.lastFrame],
      orders: [...structures.order].filter(Boolean).sort((a, b) => a - b),
      hz: range(25).map((frame) => structures.orderHz[frame] / structures.orderSquares[frame]),
      lineCount: [...structures.traits.lineCount],
    });
  }
  return found;
}

test.each([
  [80, [1, 2, 3, 4, 5, 6]],
  [130, [3, 4, 5, 6, 7]],
  [210, [1, 2, 4, 5]],
  [420, [1, 2, 3]],
  [700, [1, 2]],
])("lines of %i Hz get the orders %j", (hz, orders) => {
  const hzAt = (frame) => hz * (1 + 0.004 * frame);
  const found = group(harmonics(orders, hzAt));
  expect(found).toMatchObject([{ span: [0, 24], orders }]);
  found[0].hz.forEach((value, frame) => expect(value / hzAt(frame)).toBeCloseTo(1, 2));
});

test("a line of another source stays out", () => {
  const found = group([...harmonics([1, 2, 3, 4], (frame) => 191 + 0.1 * frame), { hzAt: () => 1410 }]);
  expect(found).toMatchObject([{ span: [0, 24], orders: [1, 2, 3, 4] }]);
});

test("a line that is there for part of the time joins, and founds no structure of its own", () => {
  const hzAt = (frame) => 180 - frame;
  const found = group([...harmonics([1, 2, 3], hzAt), ...harmonics([4, 6], hzAt, { first: 9, last: 16 })]);
  expect(found).toHaveLength(1);
  expect(found[0].lineCount).toEqual(range(25).map((frame) => (frame >= 9 && frame <= 16 ? 5 : 3)));
});

test("two structures that overlap in time are told apart", () => {
  const found = group([
    ...harmonics([1, 2, 3, 4], () => 190, { last: 14 }),
    ...harmonics([1, 2, 3, 4], () => 310, { first: 11, height: 50 }),
  ]);
  expect(found).toHaveLength(2);
  expect(found[0].hz[12]).toBeCloseTo(190, -1);
  expect(found[1].hz[12]).toBeCloseTo(310, -1);
});

test("a lone line is no structure", () => {
  expect(group([{ hzAt: () => 440 }])).toEqual([]);
});
