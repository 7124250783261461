/** The top of the paper's range of 50 to 100: more bins let the entropy follow louder speech. */
export const DEFAULT_ENTROPY_BINS = 100;
/** The μ of equation 3. At 1 the threshold lies midway between the profile's minimum and maximum. */
export const DEFAULT_ENTROPY_MU = 1.0;
