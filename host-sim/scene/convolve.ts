import FFT from "fft.js";
import { type Signal, inMemory, signalOf } from "./signal.ts";

const MIN_FFT_SIZE = 4096;

/** Filters by overlap-save. The result is as long as the signal, and starts `advance` samples into the full one. */
export function convolved(signal: Signal, response: Float32Array, advance = 0): Signal {
  const size = Math.max(MIN_FFT_SIZE, 2 ** Math.ceil(Math.log2(3 * response.length)));
  const overlap = response.length - 1;
  const fft = new FFT(size);
  const padded = new Float64Array(size);
  const [gains, spectrum, filtered] = [0, 1, 2].map(() => new Float64Array(2 * size));
  const transform = (samples: Float32Array, into: Float64Array): void => {
    padded.fill(0).set(samples);
    fft.realTransform(into, padded);
    fft.completeSpectrum(into);
  };
  transform(response, gains);

  return signalOf(signal.length, (from, count) => {
    const input = signal.read(from + advance - overlap, count + overlap);
    const result = new Float32Array(count);
    for (let at = 0; at < count; at += size - overlap) {
      const piece = input.subarray(at, at + size);
      if (piece.every((value) => value === 0)) continue;
      transform(piece, spectrum);
      for (let k = 0; k < 2 * size; k += 2) {
        const re = spectrum[k];
        spectrum[k] = re * gains[k] - spectrum[k + 1] * gains[k + 1];
        spectrum[k + 1] = re * gains[k + 1] + spectrum[k + 1] * gains[k];
      }
      fft.inverseTransform(filtered, spectrum);
      for (let i = overlap; i < piece.length; i++) result[at + i - overlap] = filtered[2 * i];
    }
    return result;
  });
}

/** The same, for samples in memory. */
export const convolve = (samples: Float32Array, response: Float32Array, advance = 0): Float32Array =>
  convolved(inMemory(samples), response, advance).read(0, samples.length);
