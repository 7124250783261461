// A print is a take as it is matched. It depends on weights, so it is made when a set is first used and never saved.
// Script keeps the prints of a set end to end, command by command, and the state of their warping beside them.
import { type i32, quotient } from "../../intrinsics.ts";

/** A print: its count of points; 1 if it is its command's first; its distance from those before it, or 0; the points. */
export const PRINT_FIRST_AT = 1;
export const PRINT_SPREAD_AT = 2;
export const PRINT_HEAD_BYTES = 3;

/** A point stands for 40 ms: four bits for each component, their sum of squares, F0, its glide, and how far to trust both. */
export const COMPONENTS = 32;
export const POINT_SQUARES_AT = COMPONENTS >> 1;
export const POINT_PITCH_AT = POINT_SQUARES_AT + 1;
export const POINT_GLIDE_AT = POINT_PITCH_AT + 1;
export const POINT_TRUST_AT = POINT_GLIDE_AT + 1;
export const POINT_BYTES = POINT_TRUST_AT + 1;
const MAX_POINTS = 127;

/** The states: a bit for each command that is a wake word; then for each print its best path lately, with its extremes and age, and those of each point. */
export const STATES_HEAD = 2;
export const STATES_PER_PRINT = 3;
export const STATES_PER_POINT = 3;

/** The points of a take with so many steps. */
export function pointsOf(steps: i32): i32 {
  return Math.min(quotient(steps + 1, 2), MAX_POINTS);
}
