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
/** And six at a time. */
export const QUARTERS = 4;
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
/** The pair's cues are 0 unless a talker seems near one of two microphones, and then cost next to nothing. */
export const AT_REMOVED = AT_REGIONS + 2 * REGION_COUNT;
export const AT_LEVEL_DIFFERENCE = AT_REMOVED + CUE_LEVEL_DIFFERENCE;
export const AT_NOVELTY = AT_REMOVED + CUE_NOVELTY;
export const AT_COHERENCE = AT_REMOVED + CUE_COHERENCE;
/** How far each quarter of the bands stands out, in the background's own deviations, and then the band that does most. */
export const AT_SURPRISE = AT_REMOVED + PAIR_CUE_COUNT;
/** Each quarter's rise, each one's fall, how like the last step each half is, and how unevenly the bands move. */
export const AT_MOTION = AT_SURPRISE + QUARTERS + 1;
/** The level against that of the loudest sound of the last half minute or so. */
export const AT_LOUDEST = AT_MOTION + 2 * QUARTERS + 3;
/** What is new in each part of a column, and then the lowest lines against those of two steps before. */
export const AT_LINE_MOTION = AT_LOUDEST + 1;
export const FEATURE_COUNT = AT_LINE_MOTION + LINE_PARTS + 2;

/** Three logits each: that the step's first frame is speech, that its second is, and that an utterance is sure. */
export const OUT_ANYONE = 0;
export const OUT_NEAR = 3;
export const SURE = 2;

/** The age of the first of the two frames that a step decides. */
export const AUTO_DELAY_FRAMES = 9;
