// Defaults of the options that Zhang and Peng's method takes.

export const DEFAULT_PITCH_MIN_HZ = 50;
export const DEFAULT_PITCH_MAX_HZ = 500;
/** The paper asks for more than three lines. */
export const DEFAULT_HARMONIC_MIN_LINES = 4;
