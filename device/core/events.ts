// What the pipeline tells script. An event is a kind and up to five numbers. An age counts frames back from
// the last whole frame pushed, so that the core holds no clock that could overflow.

export const EVENT_LENGTH = 5;

export const EVENT_NONE = 0;
/** The age of the first frame of speech. */
export const EVENT_START = 1;
/** The age of the last frame of speech, and the peak in dB; with commands, the OUTCOME, the nearest one and the confidence. */
export const EVENT_END = 2;
/** The frame's age, and how many samples it has. The fifth number is 1 if `pollFrame` is worth a call. */
export const EVENT_AUDIO = 3;
/** The frame's age, its speech score, its energy and its pitch. The fifth number is as for audio. */
export const EVENT_FRAME = 4;
/** The ages of the word's first and last frames. */
export const EVENT_WORD = 5;
/** A set of FAULT bits. */
export const EVENT_FAULT = 6;
/** No numbers. What the core has learnt is out of date or corrupt: drain it and build it anew. */
export const EVENT_STALE = 7;
/** The age of the frame with which the wait for speech ran out. */
export const EVENT_NO_SPEECH = 8;
/** No numbers. Call `match` with the set of commands. */
export const EVENT_MATCH = 9;

export const FAULT_CLIPPING = 1;
export const FAULT_NO_SIGNAL = 2;
export const FAULT_PRIMARY_DEAD = 4;
export const FAULT_REFERENCE_DEAD = 8;
export const FAULT_REFERENCE_COPY = 16;
export const FAULT_SWAPPED = 32;
export const FAULT_RESTARTED = 64;
export const FAULT_PLAYBACK_LATE = 128;
export const FAULT_PLAYBACK_EARLY = 256;
export const FAULT_PLAYBACK_RATE = 512;
export const FAULT_SLOW_MEMORY = 1024;
