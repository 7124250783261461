// Where each group of evidence lies among the network's inputs, what its outputs mean, and its timing.
// Training reads these constants, and a change to any of them needs new weights.
import {
  CUE_COHERENCE,
  CUE_LEVEL_DIFFERENCE,
  CUE_NOVELTY,
  PAIR_CUE_COUNT,
} from "../../features/pair-cues.ts";

export const BAND_COUNT = 24;
export const LOW_BAND_COUNT = 6;
/** The bands are also taken four at a time, as regions. */
export const REGION_COUNT = 6;
/** The spectrogram's lines are described in this many parts of a column. */
export const LINE_PARTS = 3;

/** Each band over its noise floor. */
export const AT_BANDS = 0;
/** Each two bands against the mean of all. */
export const AT_SHAPE = AT_BANDS + BAND_COUNT;
/** The whole level against its floor, its recent peak and the rounding of samples, and how fast things change. */
export const AT_LEVEL = AT_SHAPE + (BAND_COUNT >> 1);
export const AT_ENTROPY = AT_LEVEL + 6;
export const AT_HARMONICS = AT_ENTROPY + 4;
/** The cleaned signal's spectrogram in bands, over their floors. */
export const AT_LOW_BANDS = AT_HARMONICS + 8 + 4 * LINE_PARTS;
/** Each region's mean level in dB, which a few strong lines hardly move: against its power, then against its floor. */
export const AT_REGIONS = AT_LOW_BANDS + LOW_BAND_COUNT;
/** From here on, inputs are 0 unless two microphones work. A group that is 0 costs next to nothing, so new ones go last. */
export const AT_REMOVED = AT_REGIONS + 2 * REGION_COUNT;
export const AT_LEVEL_DIFFERENCE = AT_REMOVED + CUE_LEVEL_DIFFERENCE;
export const AT_NOVELTY = AT_REMOVED + CUE_NOVELTY;
export const AT_COHERENCE = AT_REMOVED + CUE_COHERENCE;
export const FEATURE_COUNT = AT_REMOVED + PAIR_CUE_COUNT;

/** Three logits each: that the step's first frame is speech, that its second is, and that an utterance is sure. */
export const OUT_ANYONE = 0;
export const OUT_NEAR = 3;
export const SURE = 2;
/** The logit that the talker is clearly nearer one microphone than the other. */
export const OUT_CLOSE = 6;

/** The age of the first of the two frames that a step decides. */
export const AUTO_DELAY_FRAMES = 9;
