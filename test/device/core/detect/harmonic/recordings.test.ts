// The method on real speech, through the Detector, with what goes wrong between a mouth and a converter.
import { expect, test } from "vitest";
import { detect, readFixture, seededRandom } from "../../../../support/audio.ts";
import { range, sine } from "./sounds.ts";

const { samples, labels, sampleRate } = readFixture("digits");
const peak = samples.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
const toSamples = (values) =>
  Int16Array.from(values, (x) => Math.max(-32768, Math.min(32767, Math.round(x))));
const changed = (change) => toSamples(Array.from(samples, (x, i) => change(x, i / sampleRate)));
const cut = (from, to) => samples.subarray(Math.round(from * sampleRate), Math.round(to * sampleRate));
const segmentsOf = (input) =>
  detect(input, { method: "harmonic", channels: 1, sampleRate, onFrame: undefined, onAudio: undefined })
    .segments;

function expectNear(segments, wanted, seconds, shift = 0) {
  expect(segments).toHaveLength(wanted.length);
  segments.forEach(({ start, end }, i) => {
    expect(Math.abs(start - shift - wanted[i].start)).toBeLessThanOrEqual(seconds);
    expect(Math.abs(end - shift - wanted[i].end)).toBeLessThanOrEqual(seconds);
  });
}

const clean = segmentsOf(samples);

test("each digit is found with its consonants", () => {
  expectNear(clean, labels, 0.1);
});

test.each([
  ["a DC offset", 0.02, (x) => x + 0.3 * 32768],
  ["a pop at the start", 0.02, (x, t) => x + 20000 * Math.exp(-t / 0.04)],
  ["50 Hz hum", 0.045, (x, t) => x + 1000 * sine(50, t) + 300 * sine(100, t) + 200 * sine(150, t)],
  ["60 Hz hum", 0.045, (x, t) => x + 1000 * sine(60, t) + 300 * sine(120, t) + 200 * sine(180, t)],
  ["a peak of −40 dBFS", 0.05, (x) => (x * 328) / peak],
  ["clipping", 0.1, (x) => (x * 3 * 32768) / peak],
])("%s leaves the segments in place", (_, seconds, change) => {
  expectNear(segmentsOf(changed(change)), clean, seconds);
});

test.each(range(labels.length))("digit %i is found when it fills the whole recording", (i) => {
  // With no quiet before it, an opening fricative passes for the room's noise, hence the wider tolerance.
  const { start, end } = labels[i];
  expectNear(segmentsOf(cut(start, end)), [{ start: 0, end: end - start }], 0.15);
});

test("a minute of unbroken speech is one segment", () => {
  const words = labels.flatMap(({ start, end }) => [...cut(start, end)]);
  const minute = toSamples(range(60 * sampleRate).map((i) => words[i % words.length]));
  expectNear(segmentsOf(minute), [{ start: 0, end: 60 }], 0.3);
});

test.each([
  ["zeros", () => 0],
  ["a tone", (t) => 20000 * sine(440, t)],
  ["a square wave", (t) => 32767 * Math.sign(sine(100, t + 1e-5))],
])("speech after %s is found as on a fresh start", (_, valueAt) => {
  const lead = range(10 * sampleRate).map((i) => valueAt(i / sampleRate));
  expectNear(segmentsOf(toSamples([...lead, ...samples])), clean, 0.05, 10);
});

test("noise that steps up by 20 dB in mid-word does not hold the segment open", () => {
  const random = seededRandom(5);
  const { start, end } = labels[0];
  const step = (start + end) / 2;
  const word = cut(0, end);
  const noisy = range(6 * sampleRate).map(
    (i) => (word[i] ?? 0) + (i < step * sampleRate ? 100 : 1000) * (random() - 0.5),
  );
  const segments = segmentsOf(toSamples(noisy));
  expect(segments).toHaveLength(1);
  expect(segments[0].end).toBeLessThan(end + 0.4);
});
