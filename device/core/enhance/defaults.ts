/** The paper's length. At 8 kHz it spans sound from any side of microphones up to about 25 cm apart. */
export const DEFAULT_CANCELLER_STAGES = 14;
/** The paper's α, for each sample that is learnt. */
export const DEFAULT_CANCELLER_FORGETTING = 0.9999;
/** How far the threshold lies under the mean of D: the 3 dB of equation 4. */
export const DEFAULT_CANCELLER_MARGIN_DB = 3;
