// Time warping after Sakoe and Chiba, "Dynamic programming algorithm optimization for spoken word recognition": the
// asymmetric form with slopes from ½ to 2, so that each point of a print counts once.
//
// Departures:
// - A path may begin and end at any step of the input, so a word is found in running talk and under a television.
// - A move off the diagonal costs extra.
import type { i32 } from "../../intrinsics.ts";
import type { Point } from "./point.ts";
import { POINT_BYTES, PRINT_HEAD_BYTES, STATES_PER_POINT } from "./prints.ts";

// A path is one number, so that the least is the best: its cost, its worst distance, and the steps that it spans.
const COST_SHIFT = 16;
const WORST_SHIFT = 8;
const WORST_BITS = 0xff00;
export const NO_PATH = 0x7c000000;
const STRETCH_COST = 12;

export function costOf(path: i32): i32 {
  return path >> COST_SHIFT;
}

export function worstOf(path: i32): i32 {
  return (path & WORST_BITS) >> WORST_SHIFT;
}

export function spanOf(path: i32): i32 {
  return path & 0xff;
}

/** @inline */
function extended(path: i32, cost: i32, worst: i32): i32 {
  const longer = (path & ~WORST_BITS) + (cost << COST_SHIFT) + 1;
  return Math.min(longer | Math.max(path & WORST_BITS, worst << WORST_SHIFT), NO_PATH);
}

/**
 * Takes one more point of the input, for the print that begins at `at`. For each of its points, `states` has from `from`
 * on the best path that ends there, and the best that is half way through it. Returns the best path through the whole print.
 */
export function advance(point: Point, prints: Uint8Array, at: i32, states: Int32Array, from: i32): i32 {
  // The last step's paths to the point before this one, and to the one before that.
  let before = 0;
  let earlier = NO_PATH;
  let lastDistance = 0;
  let path = NO_PATH;
  for (let i = 0; i < prints[at]; i++) {
    const state = from + i * STATES_PER_POINT;
    const distance = point.distanceTo(prints, at + PRINT_HEAD_BYTES + i * POINT_BYTES);
    const even = extended(before, distance, distance);
    const slow = extended(states[state + 1], distance >> 1, distance);
    const quick = extended(earlier, lastDistance + distance + STRETCH_COST, Math.max(lastDistance, distance));
    path = Math.min(even, Math.min(slow, quick));
    states[state + 1] = extended(before, (distance >> 1) + STRETCH_COST, distance);
    earlier = before;
    before = states[state];
    states[state] = path;
    lastDistance = distance;
  }
  return path;
}
