// What this release can search. The format itself allows 65,535 of everything.

/** Public rules, with "wake". */
export const MAX_RULES = 1024;
/** The most words that are heard as one phrase, however its rule loops. */
export const MAX_PHRASE_WORDS = 64;
/** Of one pronunciation. */
export const MAX_WORD_PHONES = 63;
