// What passes between script and the recogniser.

/** What script gives for the command being taught when there is none. */
export const NO_LESSON = -1;

/** The utterance is no command. */
export const OUTCOME_NONE = 0;
export const OUTCOME_COMMAND = 1;
/** It is a take, to be kept, or to be refused for a reason. */
export const OUTCOME_TAKE = 2;
export const OUTCOME_TOO_SHORT = 3;
export const OUTCOME_TOO_LONG = 4;
export const OUTCOME_TOO_NOISY = 5;
export const OUTCOME_UNLIKE_TAKES = 6;
export const OUTCOME_LIKE_ANOTHER = 7;
