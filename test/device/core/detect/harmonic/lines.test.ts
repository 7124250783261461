import { expect, test } from "vitest";
import {
  Lines,
  MAX_CROSSINGS,
  POSITION_HZ,
  SLOPE_POSITIONS,
} from "../../../../../device/core/detect/harmonic/lines.ts";
import { draw, range } from "./sounds.ts";

/** Each line as a list of its dots. */
function trace(ridges) {
  const lines = new Lines();
  lines.detect(draw(ridges));
  const found = range(lines.count).map(() => []);
  lines.crossings.forEach((count, frame) => {
    for (const entry of range(count).map((k) => frame * MAX_CROSSINGS + k)) {
      const hz = lines.position[entry] * POSITION_HZ;
      found[lines.line[entry]].push({
        frame,
        hz,
        slopeHz: lines.slope[entry] * SLOPE_POSITIONS * POSITION_HZ,
      });
    }
  });
  return found;
}

test("a line is followed both ways from its strongest dot, to a fraction of a bin", () => {
  const hzAt = (frame) => 600 + 11 * frame;
  const [line, ...others] = trace([
    { hzAt, first: 3, last: 21, height: 35 },
    { hzAt, first: 12, last: 12, height: 90 },
  ]);
  expect(others).toEqual([]);
  expect(line.map((dot) => dot.frame)).toEqual(range(19).map((k) => k + 3));
  for (const { frame, hz, slopeHz } of line) {
    expect(Math.abs(hz - hzAt(frame))).toBeLessThan(1.5);
    expect(Math.abs(slopeHz - 11)).toBeLessThan(1);
  }
});

test("stronger lines come first", () => {
  const lines = trace([
    { hzAt: () => 250, height: 15 },
    { hzAt: () => 500, height: 30 },
    { hzAt: () => 750, height: 80 },
  ]);
  expect(lines.map((line) => Math.round(line[0].hz))).toEqual([750, 500, 250]);
});

test.each([
  ["short", { hzAt: () => 500, first: 8, last: 10 }],
  ["thin", { hzAt: () => 500, halfBins: 1 }],
  ["faint", { hzAt: () => 500, height: 7 }],
  ["saw-shaped", { hzAt: (frame) => 750 + 31.25 * (frame % 2) }],
])("a %s line is noise", (_, ridge) => {
  expect(trace([ridge])).toEqual([]);
});

test("a crowded frame keeps its strong lines", () => {
  const lines = trace(range(20).map((k) => ({ hzAt: () => 125 + 78.125 * k, height: k === 19 ? 90 : 25 })));
  expect(lines.filter((line) => line.length > 0)).toHaveLength(MAX_CROSSINGS);
  expect(lines[0][0].hz).toBeCloseTo(125 + 78.125 * 19, 0);
});
