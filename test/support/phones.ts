// The phone network apart from a detector.
import { GAIN_BANDS, measureBands } from "../../device/core/dsp/bands.ts";
import { LONG_FFT } from "../../device/core/dsp/fft.ts";
import { ShortTime } from "../../device/core/dsp/short-time.ts";
import { PHONE_INPUTS, PhoneInputs } from "../../device/core/recognise/phones/inputs.ts";

/** The common bands' powers, for a window of 40 ms that begins every 20 ms. */
export function bandsOf(samples, sampleRate = 16000) {
  const hop = sampleRate / 100;
  const [transform, bins] = [new ShortTime(hop, false), new Int32Array(LONG_FFT)];
  return Array.from({ length: Math.floor(samples.length / (2 * hop)) - 1 }, (_, half) => {
    const powers = new Float32Array(GAIN_BANDS);
    transform.analyse(samples.subarray(2 * hop * half), 4 * hop, 0, bins);
    measureBands(bins, powers);
    return powers;
  });
}

/** The network's inputs for each whole step of those. */
export function inputsOf(bands) {
  const inputs = new PhoneInputs();
  return Array.from({ length: bands.length >> 1 }, (_, step) => {
    const row = new Int8Array(PHONE_INPUTS);
    for (const half of [0, 1]) inputs.hear(bands[2 * step + half], half);
    inputs.write(row, 0);
    return row;
  });
}
