export const DEFAULT_WORD_GROUP_K = 0.3;
export const DEFAULT_WORD_GROUP_FRAMES = 12;
export const DEFAULT_WORD_SPLIT_K = 0.5;
export const DEFAULT_WORD_SPLIT_FRAMES = 3;
