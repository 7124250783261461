// The entropy and edge methods share their tracking of the background, and so these tests on real speech.
import { describe, expect, test } from "vitest";
import { detect, readFixture } from "../../../../support/audio.ts";
import { gaussian } from "./signals.ts";

const RATE = 16000;
const { samples: digits, labels } = readFixture("digits");
const peak = digits.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

const pcm = (length, at) =>
  Int16Array.from({ length }, (_, i) => Math.max(-32768, Math.min(32767, Math.round(at(i)))));
const join = (...parts) => Int16Array.from(parts.flatMap((part) => [...part]));
const sine = (hz, i) => Math.sin((2 * Math.PI * hz * i) / RATE);
const cut = (samples, from, to) => samples.subarray(Math.round(from * RATE), Math.round(to * RATE));

function noisy(level, seed = 1) {
  const noise = gaussian(seed);
  return pcm(digits.length, (i) => (16000 / peak) * digits[i] + level * noise());
}
const room = noisy(40);
const changed = (change) => pcm(room.length, (i) => change(room[i], i));

function expectSame(got, want, seconds, shift = 0) {
  expect(got).toHaveLength(want.length);
  got.forEach(({ start, end }, i) => {
    expect(Math.abs(start - shift - want[i].start)).toBeLessThanOrEqual(seconds + 1e-6);
    expect(Math.abs(end - shift - want[i].end)).toBeLessThanOrEqual(seconds + 1e-6);
  });
}

describe.each(["entropy", "edge"])("%s", (method) => {
  const quiet = { method, channels: 1, onAudio: undefined, onFrame: undefined };
  const segmentsOf = (samples, options) => detect(samples, { ...quiet, ...options }).segments;
  const reference = segmentsOf(room);

  test("finds each digit", () => expectSame(reference, labels, 0.16));

  test("finds each digit in loud noise", () => expectSame(segmentsOf(noisy(1200)), labels, 0.3));

  test("finds digits that are cut out of digital silence", () => {
    const spoken = (i) => labels.some(({ start, end }) => start <= i / RATE && i / RATE < end);
    expectSame(segmentsOf(changed((x, i) => (spoken(i) ? x : 0))), labels, 0.15);
  });

  const hum = (hz, harmonics) => (x, i) =>
    harmonics.reduce((sum, n) => sum + (1500 / n ** 2) * sine(n * hz, i), x);
  test.each([
    ["a DC offset", (x) => x + 9830, 0.01],
    ["a start-up pop", (x, i) => x + 15000 * Math.exp(-i / (0.04 * RATE)), 0.02],
    ["50 Hz hum", hum(50, [1, 2, 3]), 0.02],
    ["60 Hz hum", hum(60, [1, 2, 3]), 0.02],
    ["a buzz that reaches the pass band and hides the faintest sounds", hum(50, [1, 2, 3, 4, 5]), 0.15],
    ["a peak of −40 dBFS", (x) => x * (328 / 16000), 0.07],
    ["clipping", (x) => 6 * x, 0.05],
  ])("is not moved by %s", (_, change, seconds) =>
    expectSame(segmentsOf(changed(change)), reference, seconds),
  );

  test("finds speech that begins with the first sample, or in mid-word", () => {
    for (const { start, end } of labels) {
      for (const from of [start, start + 0.15]) {
        expectSame(segmentsOf(cut(room, from, end + 0.5)), [{ start: from, end }], 0.25, -from);
      }
    }
  });

  test("finds speech that lasts to the final sample", () => {
    const to = labels[1].start + 0.25;
    expect(segmentsOf(cut(room, 0, to)).at(-1).end).toBeCloseTo(to, 1);
  });

  test("keeps a minute of unbroken speech in one segment", () => {
    const phrase = join(...labels.map(({ start, end }) => cut(room, start, end)));
    const talk = join(cut(room, 0, 1), ...Array(22).fill(phrase));
    expectSame(segmentsOf(talk), [{ start: 1, end: talk.length / RATE }], 0.15);
  });

  test.each([
    ["zeros", () => 0],
    ["a tone", (i) => 20000 * sine(1000, i)],
    ["a square wave", (i) => (sine(440, i) < 0 ? -32768 : 32767)],
  ])("starts afresh after %s", (_, at) => {
    const segments = segmentsOf(join(pcm(10 * RATE, at), room));
    expectSame(segments, reference, 0.07, 10);
  });

  test("lets go of a noise that steps up by 20 dB, and hears speech in it", () => {
    const noise = gaussian(5);
    const step = pcm(8 * RATE, (i) => (i < 3 * RATE ? 40 : 400) * noise());
    const segments = segmentsOf(join(step, noisy(400)));
    for (const { endReported } of segments.filter(({ start }) => start < 8))
      expect(endReported).toBeLessThan(5);
    expectSame(
      segments.filter(({ start }) => start >= 8),
      labels,
      0.2,
      8,
    );
  });

  test("ignores steady noise and a click in it", () => {
    const noise = gaussian(6);
    const clicking = (i) => i % (4 * RATE) >= 3 * RATE && i % RATE < 0.03 * RATE;
    expect(segmentsOf(pcm(20 * RATE, (i) => (clicking(i) ? 5000 : 100) * noise()))).toEqual([]);
  });

  test("finds more speech as sensitivity rises", () => {
    const samples = noisy(2500);
    const seconds = [0, 0.25, 0.5, 0.75, 1].map((sensitivity) =>
      segmentsOf(samples, { sensitivity }).reduce((sum, { start, end }) => sum + end - start, 0),
    );
    seconds.slice(1).forEach((found, i) => expect(found).toBeGreaterThan(seconds[i]));
  });
});
