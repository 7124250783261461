// Ways to bend the fixtures, and to compare what is found in them.
import { expect } from "vitest";
import { readFixture, seededRandom } from "./audio.ts";

export const RATE = 16000;

/** Rounds and saturates, as a converter does. */
export const toSamples = (values) =>
  Int16Array.from(values, (x) => Math.max(-32768, Math.min(32767, Math.round(x))));

/** Applies `change(sample, seconds, channel)` to a fixture's samples. */
export function bend({ samples, channels }, change) {
  return toSamples(Array.from(samples, (x, i) => change(x, Math.floor(i / channels) / RATE, i % channels)));
}

export function join(...parts) {
  const all = new Int16Array(parts.reduce((total, part) => total + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

export const channelOf = (stereo, channel) => stereo.filter((_, i) => i % 2 === channel);

export function gaussian(seed) {
  const random = seededRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Changes the rate of 16 kHz audio with a long windowed sinc, in double precision. */
export function resample({ samples, channels }, rate) {
  const frames = samples.length / channels;
  const cutoff = Math.min(1, rate / RATE);
  const output = new Float64Array(Math.floor((frames * rate) / RATE) * channels);
  for (let i = 0; i < output.length; i++) {
    const centre = (Math.floor(i / channels) * RATE) / rate;
    for (let k = Math.max(0, Math.ceil(centre - 16)); k < Math.min(frames, centre + 16); k++) {
      const x = Math.PI * (k - centre);
      const weight = x === 0 ? cutoff : (Math.sin(cutoff * x) / x) * (0.5 + 0.5 * Math.cos(x / 16));
      output[i] += weight * samples[k * channels + (i % channels)];
    }
  }
  return toSamples(output);
}

export const bounds = ({ segments }) => segments.map(({ start, end }) => ({ start, end }));

/** The same number of spans, each bound within `seconds` of its counterpart's, after a `shift`. */
export function expectNear(found, wanted, seconds, shift = 0) {
  const message = `${JSON.stringify(found)} against ${JSON.stringify(wanted)} + ${shift}`;
  expect(found.length, message).toBe(wanted.length);
  found.forEach(({ start, end }, i) => {
    const error = Math.max(Math.abs(start - shift - wanted[i].start), Math.abs(end - shift - wanted[i].end));
    expect(error, message).toBeLessThanOrEqual(seconds + 1e-9);
  });
}

export const CAR = readFixture("car-two-mic");
export const DIGITS = readFixture("digits");

/** Each method with a recording that suits it. */
export const METHOD_CASES = [
  ["auto", 1, DIGITS],
  ["auto", 2, CAR],
  ["entropy", 1, DIGITS],
  ["entropy", 2, CAR],
  ["edge", 1, DIGITS],
  ["edge", 2, CAR],
  ["canceller", 2, CAR],
  ["harmonic", 1, DIGITS],
];
