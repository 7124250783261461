// Time warping after Sakoe and Chiba, "Dynamic programming algorithm optimization for spoken word recognition": the
// asymmetric form with slopes from ½ to 2, so that each point of a print counts once.
//
// Departures:
// - A path may begin and end at any step of the input, so a word is found in running talk and under a television.
// - A move off the diagonal costs extra.
import { type i32, quotient } from "../../intrinsics.ts";
import type { Point } from "./point.ts";
import { POINT_BYTES, PRINT_HEAD_BYTES, STATES_PER_POINT } from "./prints.ts";

// A path is one number, so that the least is the best: its cost, the mean distance of its last stretch, and the steps
// that it spans. Its extremes go with it in 16 bits: the highest that this mean has been, and the lowest.
const COST_SHIFT = 16;
const BYTE_SHIFT = 8;
const BYTE = 0xff;
const EXTREMES_BITS = 16;
export const NO_PATH = 0x7c000000;
const WARPING_COST = 12;
/** A stretch is about a short syllable. A wrong one shows in its mean, where a single point may only have met a noise. */
const STRETCH_POINTS = 4;

export function costOf(path: i32): i32 {
  return path >> COST_SHIFT;
}

export function spanOf(path: i32): i32 {
  return path & BYTE;
}

/** @inline */
export function worstOf(extremes: i32): i32 {
  return (extremes >> BYTE_SHIFT) & BYTE;
}

/** @inline */
export function bestOf(extremes: i32): i32 {
  return extremes & BYTE;
}

/** @inline */
function extended(path: i32, cost: i32): i32 {
  return Math.min(path + (cost << COST_SHIFT) + 1, NO_PATH);
}

/**
 * With the distance of this point in the mean of its last stretch.
 * @inline
 */
function averaged(path: i32, index: i32, distance: i32): i32 {
  const mean = (path >> BYTE_SHIFT) & BYTE;
  const count = Math.min(index + 1, STRETCH_POINTS);
  return path + ((quotient(mean * (count - 1) + distance + (count >> 1), count) - mean) << BYTE_SHIFT);
}

/**
 * Until the first stretch is whole, they are its mean so far.
 * @inline
 */
function widened(extremes: i32, index: i32, path: i32): i32 {
  const mean = (path >> BYTE_SHIFT) & BYTE;
  if (index < STRETCH_POINTS) return (mean << BYTE_SHIFT) | mean;
  return (Math.max(worstOf(extremes), mean) << BYTE_SHIFT) | Math.min(bestOf(extremes), mean);
}

/**
 * Takes one more point of the input, for the print that begins at `at`. For each of its points, `states` has from `from`
 * on the best path that ends there, the extremes of that and of the next, and the best that is half way through it.
 * Returns where the best path through the whole print is, with its extremes after it.
 */
export function advance(point: Point, prints: Uint8Array, at: i32, states: Int32Array, from: i32): i32 {
  // The last step's paths to the point before this one, and to the one before that.
  let before = 0;
  let earlier = NO_PATH;
  let beforeExtremes = 0;
  let earlierExtremes = 0;
  let lastDistance = 0;
  for (let i = 0; i < prints[at]; i++) {
    const state = from + i * STATES_PER_POINT;
    const distance = point.distanceTo(prints, at + PRINT_HEAD_BYTES + i * POINT_BYTES);
    const slow = extended(states[state + 2], distance >> 1);
    const quick = extended(earlier, lastDistance + distance + WARPING_COST);
    let path = extended(before, distance);
    let extremes = beforeExtremes;
    if (slow < path) {
      path = slow;
      extremes = states[state + 1] >> EXTREMES_BITS;
    }
    if (quick < path) {
      path = averaged(quick, i - 1, lastDistance);
      extremes = widened(earlierExtremes, i - 1, path);
    }
    path = Math.min(averaged(path, i, distance), NO_PATH);
    states[state + 2] = extended(before, (distance >> 1) + WARPING_COST);
    earlier = before;
    earlierExtremes = beforeExtremes;
    before = states[state];
    beforeExtremes = states[state + 1];
    states[state] = path;
    states[state + 1] = (earlierExtremes << EXTREMES_BITS) | widened(extremes, i, path);
    lastDistance = distance;
  }
  return from + (prints[at] - 1) * STATES_PER_POINT;
}
