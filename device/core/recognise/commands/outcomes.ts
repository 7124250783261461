// What becomes of an utterance as a take: it is to be kept, or to be refused for a reason.

export const OUTCOME_TAKE = 0;
export const OUTCOME_TOO_SHORT = 1;
export const OUTCOME_TOO_LONG = 2;
export const OUTCOME_TOO_NOISY = 3;
export const OUTCOME_UNLIKE_TAKES = 4;
export const OUTCOME_LIKE_ANOTHER = 5;
