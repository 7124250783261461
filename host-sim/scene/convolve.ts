import FFT from "fft.js";

const MIN_FFT_SIZE = 4096;

/** Filters by overlap-add. The result is as long as the signal, and starts `advance` samples into the full one. */
export function convolve(signal: Float32Array, response: Float32Array, advance = 0): Float32Array {
  const size = Math.max(MIN_FFT_SIZE, 2 ** Math.ceil(Math.log2(3 * response.length)));
  const step = size - response.length + 1;
  const fft = new FFT(size);
  const padded = new Float64Array(size);
  const [gains, spectrum, filtered] = [0, 1, 2].map(() => new Float64Array(2 * size));
  const transform = (samples: Float32Array, into: Float64Array): void => {
    padded.fill(0).set(samples);
    fft.realTransform(into, padded);
    fft.completeSpectrum(into);
  };
  transform(response, gains);

  const result = new Float32Array(signal.length);
  for (let from = 0; from < signal.length; from += step) {
    transform(signal.subarray(from, from + step), spectrum);
    for (let k = 0; k < 2 * size; k += 2) {
      const re = spectrum[k];
      spectrum[k] = re * gains[k] - spectrum[k + 1] * gains[k + 1];
      spectrum[k + 1] = re * gains[k + 1] + spectrum[k + 1] * gains[k];
    }
    fft.inverseTransform(filtered, spectrum);
    const at = from - advance;
    for (let i = Math.max(0, -at); i < size && at + i < result.length; i++) result[at + i] += filtered[2 * i];
  }
  return result;
}
