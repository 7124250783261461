// What a set and a take may hold. A later release may raise these, and must not lower them.
import { STEP_BYTES, TAKE_HEAD_BYTES } from "./format.ts";

export const MAX_COMMANDS = 64;
export const MAX_TAKES = 5;

export const SHORTEST_TAKE_MS = 150;
export const LONGEST_TAKE_MS = 2500;
/** A command may be said a little slower than its longest take. */
export const MAX_STEPS = 144;
export const MAX_TAKE_BYTES = TAKE_HEAD_BYTES + MAX_STEPS * STEP_BYTES;
