// Defaults of the options that Zhang and Peng's method takes.

export const DEFAULT_PITCH_MIN_HZ = 50;
export const DEFAULT_PITCH_MAX_HZ = 500;
/** The paper asks for more than three, but a woman's "ee" or "oo" shows only three under 1,750 Hz. */
export const DEFAULT_HARMONIC_MIN_LINES = 3;
