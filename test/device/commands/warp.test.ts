import { expect, test } from "vitest";
import { CEPSTRA, Mask, Pattern, POINT_SIZE } from "../../../device/core/recognise/pattern.ts";
import { Warp } from "../../../device/core/recognise/warp.ts";
import { seededRandom } from "../../support/audio.ts";
import { takeOf } from "./layout.ts";

const STRETCH_COST = 54;

/** The pattern of a random take that has no voicing. */
function patternOf(steps, random) {
  const take = Uint8Array.from(takeOf(steps, () => 256 * random()));
  take.fill(60, 3, 23)[2] = 200;
  for (let step = 0; step < steps; step++) take.set([180 + 20 * random(), 0, 0], 23 + 13 * step);
  const [pattern, mask] = [new Pattern(), new Mask()];
  mask.levels.fill(-120);
  pattern.shape(take, 0, steps, mask, false);
  return pattern;
}

/** Sakoe and Chiba's symmetric form, on the whole table. */
function reference(a, b) {
  const pointOf = ({ points }, i) => [...points.subarray(i * POINT_SIZE, i * POINT_SIZE + 2 * CEPSTRA)];
  let above = [];
  for (let i = 0; i < a.count; i++) {
    const row = [];
    for (let j = 0; j < b.count; j++) {
      const other = pointOf(b, j);
      const own = pointOf(a, i).reduce((sum, x, k) => sum + Math.abs(x - other[k]), 0);
      const stretched = Math.min(above[j] ?? Infinity, row[j - 1] ?? Infinity) + own + STRETCH_COST;
      row.push(Math.min(stretched, (i + j === 0 ? 0 : (above[j - 1] ?? Infinity)) + 2 * own));
    }
    above = row;
  }
  return Math.floor((16 * above.at(-1)) / (a.count + b.count));
}

test("with no window, the distance is the paper's; a window can only raise it, and slack lower it", () => {
  const [random, warp] = [seededRandom(1), new Warp()];
  for (let run = 0; run < 20; run++) {
    const [a, b] = [0, 1].map(() => patternOf(1 + Math.floor(20 * random()), random));
    const wanted = reference(a, b);
    expect(wanted).toBeGreaterThan(0);
    expect(warp.distance(a, b, 60, 0)).toBe(wanted);
    expect(warp.distance(a, b, 2, 0)).toBeGreaterThanOrEqual(wanted);
    expect(warp.distance(a, b, 60, 2)).toBeLessThanOrEqual(wanted);
    expect(warp.distance(a, a, 2, 0)).toBe(0);
  }
});
