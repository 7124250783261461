// What a script can ask of the emulated board itself.

/** The bytes of a file, read-only, as the SDK's Resource gives them. */
export function resource(name) @ "xs_resource";
export function importNow(name) @ "xs_importNow";

/**
 * Collects the garbage, and records "memory": slots, bytes of chunks, the deepest stack in slots, native bytes, and the
 * largest native allocation so far.
 */
export function recordMemory() @ "xs_recordMemory";

/** The microphones hear the speaker at this strength and so many frames late, and everything so many bits quieter. */
export function setRoom(echoPercent, echoFrames, quieterBits) @ "xs_setRoom";
/** Lets so many frames pass, with interrupts but no messages. */
export function stall(frames) @ "xs_stall";
/** Holds the interrupts back for so many frames, as a write to flash does. */
export function maskInterrupts(frames) @ "xs_maskInterrupts";
/** Takes the output of the first port that has one free, as the SDK's audio output does. */
export function takeOutput() @ "xs_takeOutput";
/** Makes the nth call of ESP-IDF from now fail, or the nth native allocation. 0 for none. */
export function failCall(nth) @ "xs_failCall";
export function failAllocation(nth) @ "xs_failAllocation";
/** The machine's queue of messages is full for so many attempts. */
export function refusePosts(count) @ "xs_refusePosts";
/** From now on the board has PSRAM too. */
export function fitPsram() @ "xs_fitPsram";
