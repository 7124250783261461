// The grid that every stage works on, and what a method can say of a frame.

export const FRAME_MS = 10;
export const FRAMES_PER_SECOND = 100;

/** The telephone-band signal that the canceller and the papers' methods analyse. */
export const NARROW_RATE = 8000;
export const NARROW_HOP = 80;

/** The wide-band signal at 16 kHz, which keeps fricatives, that `auto` analyses too. */
export const WIDE_HOP = 160;

/** `auto` analyses and decides this many frames at a time: a step. */
export const STEP_FRAMES = 2;

/** Frames under this weighted energy are digital silence, which says nothing about the room. */
export const SILENCE_DB = -24.0;

/** Not speech. */
export const VERDICT_QUIET = 0;
/** Belongs to an utterance if frames next to it are speech, but cannot open one. */
export const VERDICT_WEAK = 1;
export const VERDICT_SPEECH = 2;
