// How near a signal is to clean speech, whatever its gain.

/** Two first-order filters with this pole take out what is under about 200 Hz at 16 kHz, or rumble would be all that counts. */
const POLE = 0.925;

function highPassed(samples: ArrayLike<number>): Float64Array {
  const output = Float64Array.from(samples);
  for (let pass = 0; pass < 2; pass++)
    for (let i = 0, input = 0, last = 0; i < output.length; i++) {
      last = POLE * (last + output[i] - input);
      input = output[i];
      output[i] = last;
    }
  return output;
}

export function product(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = Math.min(a.length, b.length) - 1; i >= 0; i--) sum += a[i] * b[i];
  return sum;
}

/** The scale-invariant signal-to-distortion ratio in dB, of Le Roux et al., "SDR – half-baked or well done?". */
export function sdrDb(speech: ArrayLike<number>, signal: ArrayLike<number>): number {
  const [wanted, given] = [speech, signal].map(highPassed);
  const explained = product(wanted, given) ** 2 / product(wanted, wanted);
  return 10 * Math.log10(explained / (product(given, given) - explained));
}
