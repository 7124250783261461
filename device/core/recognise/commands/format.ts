// Version 1 of a saved set of commands, which docs/phrases.md describes. Users keep such sets, so nothing here may
// ever change. A take holds measurements in physical units, and nothing that depends on how they are matched.
import type { i32 } from "../../intrinsics.ts";

/** The set: a magic number, a version, a count of commands and its own length; the commands; a checksum. */
export const SET_VERSION_AT = 4;
export const SET_COUNT_AT = 6;
export const SET_LENGTH_AT = 8;
export const SET_HEAD_BYTES = 12;
export const CHECKSUM_BYTES = 4;

/** A command: a count of takes and the length of its name; the name; the takes. */
export const COMMAND_NAME_LENGTH_AT = 1;
export const COMMAND_HEAD_BYTES = 3;

export const BANDS = 20;
/** The bands that audio at 8 kHz has. */
export const NARROW_BANDS = 15;
/** Where each band begins, in units of 25 Hz: evenly spaced in mels from 100 Hz to 7 kHz. */
// prettier-ignore
export const COMMANDS_BAND_EDGES = new Int16Array([
  4, 8, 12, 17, 22, 28, 35, 43, 51, 61, 71, 83, 97, 111, 128, 147, 168, 191, 218, 247, 280,
]);

/** A level is a byte that counts ticks of half a decibel, up to the power of a square wave at full scale. */
export const TICKS_PER_DB = 2;
export const FULL_SCALE_TICKS = 255;

/** A take: its count of steps, how many bands were heard, the speech's level and each band's background; the steps. */
export const TAKE_BANDS_AT = 1;
export const TAKE_LEVEL_AT = 2;
export const TAKE_BACKGROUND_AT = 3;
export const TAKE_HEAD_BYTES = TAKE_BACKGROUND_AT + BANDS;
/** The speech's level is that of its loudest so many steps in a row, less the background. */
export const LEVEL_STEPS = 5;

/** A step of 20 ms: the level of its loudest band, F0, the voicing, and four bits for each band's depth under the loudest. */
export const STEP_PITCH_AT = 1;
export const STEP_VOICING_AT = 2;
export const STEP_DEPTHS_AT = 3;
export const STEP_BYTES = STEP_DEPTHS_AT + (BANDS >> 1);
export const TICKS_PER_DEPTH = 6;
export const DEEPEST = 15;
/** F0 counts quarter tones from this. The voicing is the height of its harmonics over the gaps between them, in ticks. */
export const PITCH_ORIGIN_HZ = 68.0;
export const PITCHES_PER_OCTAVE = 24;

export function readUint16(bytes: Uint8Array, at: i32): i32 {
  return bytes[at] | (bytes[at + 1] << 8);
}

/** The size of the take that begins at `at`. */
export function takeBytes(bytes: Uint8Array, at: i32): i32 {
  return TAKE_HEAD_BYTES + bytes[at] * STEP_BYTES;
}

/** The level of a band in the step that begins at `at`. */
export function bandLevel(bytes: Uint8Array, at: i32, band: i32): i32 {
  const depth = (bytes[at + STEP_DEPTHS_AT + (band >> 1)] >> (4 * (band & 1))) & DEEPEST;
  return bytes[at] - TICKS_PER_DEPTH * depth;
}
