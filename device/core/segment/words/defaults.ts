// Karpov et al. chose 0.9 and 12 frames, then 0.75 and 3 frames, on two phrases. The profile here spans
// the whole range from background to vowel, on which those thresholds would take most consonants for pauses.

/** The k of equation 5 in the first stage, which finds pauses. */
export const DEFAULT_WORD_GROUP_K = 0.2;
/** The shortest pause that separates two groups. The closure of a stop consonant is shorter. */
export const DEFAULT_WORD_GROUP_FRAMES = 12;
/** The k of the second stage, which divides a group. */
export const DEFAULT_WORD_SPLIT_K = 0.45;
/** The shortest dip that separates two words. */
export const DEFAULT_WORD_SPLIT_FRAMES = 2;
