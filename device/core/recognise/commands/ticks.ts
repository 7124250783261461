// Arithmetic on levels, which count ticks of half a decibel.
import { clampInt, dbToPower, powerToDb, round } from "../../dsp/math.ts";
import { type f32, type i32, tabulate } from "../../intrinsics.ts";
import { FULL_SCALE_TICKS, TICKS_PER_DB } from "./format.ts";

/** Of two levels this far apart, the lesser adds nothing. */
const REACH = 26;
/** Under any level, even one that is held against another. */
export const SILENT_TICKS = -1000;

function gainAt(gap: i32): i32 {
  return round(TICKS_PER_DB * powerToDb(1 + dbToPower(-gap / TICKS_PER_DB)));
}

function lossAt(gap: i32): i32 {
  return gap === 0 ? 0 : round(-TICKS_PER_DB * powerToDb(1 - dbToPower(-gap / TICKS_PER_DB)));
}

const COMMANDS_GAINS = tabulate(Uint8Array, REACH + 1, gainAt);
const COMMANDS_LOSSES = tabulate(Uint8Array, REACH + 1, lossAt);

/** The level of two sounds together. */
export function levelSum(a: i32, b: i32): i32 {
  return Math.max(a, b) + COMMANDS_GAINS[Math.min(Math.abs(a - b), REACH)];
}

/** The level of a sound without a part of it. */
export function levelLess(whole: i32, part: i32): i32 {
  return whole > part ? whole - COMMANDS_LOSSES[Math.min(whole - part, REACH)] : SILENT_TICKS;
}

/** The level of a power that is a share of full scale. */
export function ticksOf(power: f32): i32 {
  return clampInt(round(TICKS_PER_DB * powerToDb(power)) + FULL_SCALE_TICKS, 0, FULL_SCALE_TICKS);
}
