// A detector reports each fault once, and not its end. A notice has to come and go, so the page watches for itself.

/** Some microphones give zeros in a pause, so a moment of them says nothing. */
const FLAT_SECONDS = 5;
/** Long enough to read the notice. */
const CLIPPED_SECONDS = 4;
const FULL_SCALE = 0.99;

/** Gives a function that takes each block, and says what is wrong with the signal now, or "". */
export function watchSignal(sampleRate: number): (samples: Float32Array) => string {
  let [time, variedAt, clippedAt] = [0, 0, -Infinity];
  return (samples) => {
    time += samples.length / sampleRate;
    if (samples.some((sample) => sample !== samples[0])) variedAt = time;
    if (samples.some((sample) => Math.abs(sample) >= FULL_SCALE)) clippedAt = time;
    if (time - variedAt > FLAT_SECONDS)
      return "The microphone gives no signal. Unmute it, or choose another in the browser's settings.";
    if (time - clippedAt < CLIPPED_SECONDS)
      return "The signal is too loud. Move back, or lower the input level in the system's sound settings.";
    return "";
  };
}
