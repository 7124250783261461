// The values of Li et al., section 3, but for T_U.

/**
 * T_U: a filter output this high marks a beginning. The paper's 3.6 needs a step of 6.3 dB, which a word
 * at 0 dB SNR may not make; this needs 3.5 dB.
 */
export const DEFAULT_EDGE_UPPER = 2.0;
/** T_L: an output under this marks an ending. */
export const DEFAULT_EDGE_LOWER = -3.0;
/** E0: the peak energy that is assumed until an utterance gives one. */
export const DEFAULT_ENERGY_PEAK_DB = 80.0;
/** Em: a beginning whose mean energy is under this leaves the estimate of the peak alone. */
export const DEFAULT_ENERGY_MIN_DB = 60.0;
