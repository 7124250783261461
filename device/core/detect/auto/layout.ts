// Where each group of evidence lies among the network's inputs, and the network's timing.
// Training reads these constants, and a change to any of them needs new weights.

export const BAND_COUNT = 28;
export const LOW_BAND_COUNT = 8;
export const PAIR_BAND_COUNT = 12;
export const PHASE_BAND_COUNT = 8;

/** Each band over its noise floor. */
export const AT_BANDS = 0;
/** Each two bands against the mean of all. */
export const AT_SHAPE = AT_BANDS + BAND_COUNT;
/** The whole level against its recent peak and its floor. */
export const AT_LEVEL = AT_SHAPE + (BAND_COUNT >> 1);
export const AT_ENTROPY = AT_LEVEL + 3;
export const AT_HARMONICS = AT_ENTROPY + 3;
/** The cleaned signal's spectrogram in bands, over their floors. */
export const AT_LOW_BANDS = AT_HARMONICS + 15;
/** From here on, inputs are 0 unless two microphones work. */
export const AT_REMOVED = AT_LOW_BANDS + LOW_BAND_COUNT;
export const AT_LEVEL_DIFFERENCE = AT_REMOVED + 3;
export const AT_COHERENCE = AT_LEVEL_DIFFERENCE + 2 * PAIR_BAND_COUNT + 2;
export const FEATURE_COUNT = AT_COHERENCE + 2 * PHASE_BAND_COUNT;

/** The network runs once for this many frames. */
export const STEP_FRAMES = 2;
/** The age of the first of the two frames that a step decides. */
export const AUTO_DELAY_FRAMES = 9;

/** Features, activations and states are integers with this value for 1. */
export const ONE = 1024;
/** A difference of 10 dB is a feature of 1. */
export const PER_DB = 0.1;
