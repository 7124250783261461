// Time warping after Sakoe and Chiba, "Dynamic programming algorithm optimization for spoken word recognition": the
// symmetric form, within a window about the diagonal.
//
// Departures:
// - A step off the diagonal costs extra, in place of the paper's limit on slope.
// - A path may pass over a few points at each end, as bounds are never exact. They cost what the point next to them does.
import { type i32, quotient } from "../intrinsics.ts";
import {
  CEPSTRA,
  FULL_TRUST,
  MAX_POINTS,
  type Pattern,
  POINT_GLIDE_AT,
  POINT_PITCH_AT,
  POINT_SIZE,
  POINT_TRUST_AT,
} from "./pattern.ts";

/** More than any distance, and small enough to add to. */
export const FAR = 1 << 24;
/** Distances count in these parts of a point's difference. */
const DISTANCE_ONE = 16;
const STRETCH_COST = 54;
/** What a quarter tone of F0 and an eighth tone of its glide cost, and the most of each that counts. */
const PITCH_COST = 2;
const FURTHEST_PITCH = 6;
const GLIDE_COST = 4;
const FURTHEST_GLIDE = 4;

function difference(a: Int8Array, i: i32, b: Int8Array, j: i32): i32 {
  let sum = 0;
  for (let k = 0; k < CEPSTRA; k++)
    sum += Math.abs(a[i + k] - b[j + k]) + Math.abs(a[i + k + CEPSTRA] - b[j + k + CEPSTRA]);
  const trust = Math.min(a[i + POINT_TRUST_AT], b[j + POINT_TRUST_AT]);
  if (trust === 0) return sum;
  const pitch = Math.min(Math.abs(a[i + POINT_PITCH_AT] - b[j + POINT_PITCH_AT]), FURTHEST_PITCH);
  const glide = Math.min(Math.abs(a[i + POINT_GLIDE_AT] - b[j + POINT_GLIDE_AT]), FURTHEST_GLIDE);
  return sum + quotient(trust * (PITCH_COST * pitch + GLIDE_COST * glide), FULL_TRUST);
}

export class Warp {
  /** How many pairs of points the last call compared. */
  cells: i32 = 0;
  private readonly costs = new Int32Array(MAX_POINTS);

  /** The mean difference along the best path that keeps within `reach` of the diagonal and skips up to `slack` points at each end. */
  distance(a: Pattern, b: Pattern, reach: i32, slack: i32): i32 {
    const costs = this.costs;
    const lastRow = a.count - 1;
    const lastColumn = b.count - 1;
    let best = FAR;
    let to = 0;
    let from = 0;
    this.cells = 0;
    costs.fill(FAR, 0, b.count);
    for (let row = 0; row <= lastRow; row++) {
      const middle = quotient(row * lastColumn + (lastRow >> 1), lastRow);
      const fromBefore = from;
      // However unequal the lengths, a row's window touches the one before.
      from = Math.min(Math.max(middle - reach, 0), to);
      to = row === lastRow ? lastColumn : Math.min(middle + reach, lastColumn);
      this.cells += to - from + 1;
      let diagonal = from > fromBefore ? costs[from - 1] : FAR;
      let left = FAR;
      for (let column = from; column <= to; column++) {
        const own = difference(a.points, row * POINT_SIZE, b.points, column * POINT_SIZE);
        const above = costs[column];
        left = Math.min(diagonal + 2 * own, Math.min(above, left) + own + STRETCH_COST);
        if (row + column <= slack && row * column === 0) left = Math.min(left, (2 + row + column) * own);
        costs[column] = left;
        diagonal = above;
        const skipped = lastRow - row + lastColumn - column;
        if (skipped <= slack && (row === lastRow || column === lastColumn))
          best = Math.min(best, left + skipped * own);
      }
    }
    return quotient(DISTANCE_ONE * best, a.count + b.count);
  }
}
