// What the pipeline tells script. An event is a kind, and the fields of one array that the kind names. An age counts
// frames back from the last whole frame pushed, so that the core holds no clock that could overflow.
import type { i32 } from "./intrinsics.ts";
import { MAX_PHRASE_WORDS } from "./recognise/phrases/limits.ts";

export const FIELD_AGE = 0;
/** That of a word's last frame. */
export const FIELD_END_AGE = 1;
export const FIELD_SAMPLES = 2;
/** 1 if more frames or audio follow at once, so that `pollFrame` is worth a call. */
export const FIELD_MORE = 3;
export const FIELD_SPEECH = 4;
export const FIELD_ENERGY_DB = 5;
export const FIELD_PITCH_HZ = 6;
export const FIELD_PEAK_DB = 7;
export const FIELD_OUTCOME = 8;
/** The taught command that was said, or −1. */
export const FIELD_COMMAND = 9;
export const FIELD_CONFIDENCE = 10;
/** A set of FAULT bits. */
export const FIELD_FAULTS = 11;
/** Without phrases and commands, the array ends here. */
export const PLAIN_EVENT_LENGTH = 12;
/** Of the typed phrase: its rule or −1, its confidence, and the frames of the utterance before it and after it. */
export const FIELD_RULE = 12;
export const FIELD_PHRASE_CONFIDENCE = 13;
export const FIELD_LEAD_FRAMES = 14;
export const FIELD_TAIL_FRAMES = 15;
/** Its words, which take up to MAX_PHRASE_WORDS fields. */
export const FIELD_WORD_COUNT = 16;
export const FIELD_WORDS = 17;
export const EVENT_LENGTH: i32 = FIELD_WORDS + MAX_PHRASE_WORDS;

export const EVENT_NONE = 0;
/** AGE is that of the first frame of speech. */
export const EVENT_START = 1;
/** AGE is that of the last frame of speech. It has PEAK_DB, with commands its OUTCOME as a take, COMMAND and CONFIDENCE, and with phrases those of one. */
export const EVENT_END = 2;
/** AGE, SAMPLES and MORE. */
export const EVENT_AUDIO = 3;
/** AGE, SPEECH, ENERGY_DB, PITCH_HZ and MORE. */
export const EVENT_FRAME = 4;
/** AGE and END_AGE. */
export const EVENT_WORD = 5;
/** FAULTS. */
export const EVENT_FAULT = 6;
/** What the core has learnt is out of date or corrupt: drain it and build it anew. */
export const EVENT_STALE = 7;
/** AGE is that of the frame with which the wait for speech ran out. */
export const EVENT_NO_SPEECH = 8;
/** Call `search` with the grammar and the prints. MORE is 1 unless it is the utterance's first. */
export const EVENT_SEARCH = 9;
/** AGE, END_AGE, PHRASE_CONFIDENCE, and COMMAND or else the words. */
export const EVENT_WAKE = 10;
/** SAMPLES and MORE. */
export const EVENT_STREAM = 11;
/** Never told to script: a stage has changed what an earlier one has to tell. */
export const EVENT_AGAIN = -1;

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
