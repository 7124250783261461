// Small two-microphone scenes at 8 kHz, with real speech, for the canceller's tests.
import { Canceller } from "../../../../device/core/enhance/canceller.ts";
import { NARROW_HOP, NARROW_RATE } from "../../../../device/core/frames.ts";
import { readFixture, seededRandom } from "../../../support/audio.ts";
import { settingsFor } from "../../../support/settings.ts";

export const at = (seconds) => Math.round(seconds * NARROW_RATE);
export const signal = (length, value) => Float32Array.from({ length }, (_, i) => value(i));
export const scaled = (x, gain) => x.map((v) => v * gain);
export const power = (x) => x.reduce((sum, v) => sum + v * v, 0) / x.length;
export const db = (ratio) => 10 * Math.log10(ratio);

const digits = readFixture("digits");
const narrowDigits = signal(
  digits.samples.length >> 1,
  (i) => ((digits.samples[2 * i - 1] ?? 0) + 2 * digits.samples[2 * i] + digits.samples[2 * i + 1]) / 4,
);

/** Spoken digits with an RMS of `level`, the first at `start` seconds and then one every `period`. */
export function talk(seconds, { level = 2000, start = 2, period = 1.5 } = {}) {
  const samples = new Float32Array(at(seconds));
  const words = [];
  for (let time = start; time + 1 <= seconds; time += period) {
    const label = digits.labels[words.length % digits.labels.length];
    const word = narrowDigits.subarray(at(label.start), at(label.end));
    samples.set(scaled(word, level / Math.sqrt(power(word))), at(time));
    words.push({ start: time, end: time + word.length / NARROW_RATE });
  }
  return { samples, words };
}

/** Steady noise with an RMS of `level`, falling by 6 dB an octave above 300 Hz. */
export function noise(seconds, level, seed = 1) {
  const random = seededRandom(seed);
  let state = 0;
  const samples = signal(at(seconds), () => (state = 0.8 * state + random() - 0.5));
  return scaled(samples, level / Math.sqrt(power(samples)));
}

/** A voice that never pauses: the digits backwards and end to end. */
export function radio(seconds, level) {
  const voice = digits.labels
    .flatMap(({ start, end }) => [...narrowDigits.subarray(at(start), at(end))])
    .reverse();
  const samples = signal(at(seconds), (i) => voice[i % voice.length]);
  return scaled(samples, level / Math.sqrt(power(samples)));
}

/** The ways from a source to the microphones, each a list of [delay in samples, gain]. */
export const PATHS = {
  nearPrimary: {
    primary: [[0, 1]],
    reference: [
      [4, 0.38],
      [9, 0.08],
    ],
  },
  closeSpacing: { primary: [[0, 1]], reference: [[1, 0.75]] },
  equidistant: {
    primary: [
      [0, 1],
      [31, 0.2],
    ],
    reference: [
      [0, 1],
      [43, 0.2],
    ],
  },
  referenceSide: {
    primary: [
      [3, 0.8],
      [5, 0.2],
    ],
    reference: [[0, 1]],
  },
  primarySide: {
    primary: [[0, 1]],
    reference: [
      [2, 0.9],
      [3, 0.15],
    ],
  },
};

const travel = (x, path) =>
  x.map((_, i) => path.reduce((sum, [delay, gain]) => sum + gain * (x[i - delay] ?? 0), 0));

/** Both microphones' signals, with a little noise of their own, from pairs of a source and its paths. */
export function record(...sources) {
  const random = seededRandom(7);
  const microphone = (name) => {
    const arrivals = sources.map(([samples, paths]) => travel(samples, paths[name]));
    return signal(arrivals[0].length, (i) => arrivals.reduce((sum, x) => sum + x[i], 20 * (random() - 0.5)));
  };
  return {
    primary: microphone("primary"),
    reference: microphone("reference"),
    firstSource: travel(sources[0][0], sources[0][1].primary),
  };
}

/** Runs a canceller, calling `onFrame` with it after each push, and returns `cleaned` with its delay undone. */
export function cancel(
  { primary, reference },
  { canceller = new Canceller(settingsFor()), onFrame = undefined } = {},
) {
  const cleaned = new Float32Array(primary.length);
  for (let i = 0; i + NARROW_HOP <= primary.length; i += NARROW_HOP) {
    canceller.push(primary.subarray(i, i + NARROW_HOP), reference.subarray(i, i + NARROW_HOP));
    cleaned.set(canceller.cleaned, i);
    onFrame?.(canceller);
  }
  return cleaned.subarray(canceller.delaySamples);
}

/** How much nearer `cleaned` is to the scene's first source than the primary is, from `from` seconds on. */
export function gainDb({ primary, firstSource }, cleaned, from = 0) {
  const error = (x) => power(x.map((v, i) => v - firstSource[i]).subarray(at(from), cleaned.length));
  return db(error(primary) / error(cleaned));
}

/** The scene as a Detector takes it. */
export const interleave = ({ primary, reference }) =>
  Int16Array.from({ length: 2 * primary.length }, (_, i) =>
    Math.max(-32768, Math.min(32767, Math.round((i % 2 ? reference : primary)[i >> 1]))),
  );
