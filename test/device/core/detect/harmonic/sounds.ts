// Synthetic sounds at 8 kHz, and sub-images drawn by hand.
import { HarmonicEndpointer } from "../../../../../device/core/detect/harmonic/endpointer.ts";
import { Spectrogram } from "../../../../../device/core/features/spectrogram.ts";
import { BIN_HZ, BINS, SUB_IMAGE_FRAMES } from "../../../../../device/core/detect/harmonic/sub-image.ts";
import { seededRandom } from "../../../../support/audio.ts";
import { settingsFor } from "../../../../support/settings.ts";

export const RATE = 8000;
export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const sine = (hz, t) => Math.sin(2 * Math.PI * hz * t);
export const sound = (seconds, valueAt) =>
  Float32Array.from({ length: Math.round(seconds * RATE) }, (_, i) => valueAt(i / RATE));
export const silence = (seconds) => sound(seconds, () => 0);
export const join = (...parts) => Float32Array.from(parts.flatMap((part) => [...part]));
export const mix = (a, b) => a.map((value, i) => value + (b[i] ?? 0));

export function hiss(seconds, rms, seed = 1) {
  const random = seededRandom(seed);
  return sound(seconds, () => 2 * rms * (random() + random() + random() - 1.5));
}

/** Harmonics of a moving F0, falling by 6 dB an octave, with 10 ms ramps at both ends. */
export function vowel(seconds, hzAt, orders = range(30).map((k) => k + 1)) {
  let turns = 0;
  return sound(seconds, (t) => {
    turns += hzAt(t) / RATE;
    const audible = orders.filter((order) => order * hzAt(t) < 3600);
    const ramp = Math.min(1, t / 0.01, (seconds - t) / 0.01);
    return 4000 * ramp * audible.reduce((sum, order) => sum + sine(order, turns) / order, 0);
  });
}

/** A word's intonation around `hz`: a rise of a tenth and a fall, in 0.4 s. */
export const intonation = (hz) => (t) => hz * (0.95 + 0.1 * sine(1.6, t));

/** What the endpointer says of each frame, with its delay undone. */
export function analyse(samples, options = {}) {
  const endpointer = new HarmonicEndpointer(settingsFor(options));
  const spectrogram = new Spectrogram(true);
  const padded = join(samples, silence(endpointer.delayFrames / 100));
  const frames = range(Math.floor(padded.length / 80)).map((i) => {
    const signals = { cleaned: padded.subarray(80 * i, 80 * i + 80) };
    spectrogram.push(signals);
    endpointer.push(signals);
    const { verdict, score, evidence } = endpointer;
    return { verdict, score, evidence, pitchHz: signals.pitchHz };
  });
  return frames.slice(endpointer.delayFrames);
}

/** A sub-image with a parabolic ridge for each `{ hzAt, first, last, height, halfBins }`. */
export function draw(ridges) {
  const dots = new Int8Array(SUB_IMAGE_FRAMES * BINS);
  for (const { hzAt, first = 0, last = SUB_IMAGE_FRAMES - 1, height = 60, halfBins = 2.5 } of ridges) {
    for (let frame = first; frame <= last; frame++) {
      for (let bin = 0; bin < BINS; bin++) {
        const value = Math.round(height * (1 - ((bin - hzAt(frame) / BIN_HZ) / halfBins) ** 2));
        dots[frame * BINS + bin] = Math.max(dots[frame * BINS + bin], value);
      }
    }
  }
  return dots;
}
