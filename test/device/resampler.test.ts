import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Resampler } from "../../device/resampler.ts";
import { seededRandom } from "../support/audio.ts";
import { resampled } from "../support/resampled.ts";

const AMPLITUDE = 30000;
const sine = (hz, rate, length) =>
  Float64Array.from({ length }, (_, i) => AMPLITUDE * Math.sin((2 * Math.PI * hz * i) / rate));
const tone = (hz, rate) => Int16Array.from(sine(hz, rate, rate / 4), Math.round);
const middleOf = (samples) => samples.subarray(200, -200);
const levelDb = (samples) =>
  10 * Math.log10(samples.reduce((sum, x) => sum + x * x, 0) / samples.length / (AMPLITUDE ** 2 / 2));

describe.each(
  [8000, 11025, 15001, 22050, 24000, 44100, 48000].flatMap((from) =>
    [8000, 16000, 48000].filter((to) => to !== from).map((to) => [from, to]),
  ),
)("from %i to %i Hz", (from, to) => {
  const band = Math.min(from, to) / 2;

  test("a tone comes out as the same tone, on time, with all else 60 dB down", () => {
    for (const share of [0.02, 0.3, 0.55, 0.72]) {
      const output = resampled(tone(share * band, from), from, to);
      const wanted = sine(share * band, to, output.length);
      expect(levelDb(middleOf(wanted.map((x, i) => x - output[i]))), `${share}`).toBeLessThan(-60);
    }
  });

  test("a tone at the band's edge leaves no image, and one beyond it no alias", () => {
    const hz = from < to ? 0.98 * band : Math.min(1.02 * band, 0.4999 * from);
    const output = middleOf(resampled(tone(hz, from), from, to));
    const stray = from < to ? from - hz : to - hz;
    const window = (i) => 2 * Math.sin((Math.PI * i) / output.length) ** 2;
    const [re, im] = [Math.cos, Math.sin].map((wave) =>
      output.reduce((sum, x, i) => sum + x * window(i) * wave((2 * Math.PI * stray * i) / to), 0),
    );
    expect(20 * Math.log10((2 * Math.hypot(re, im)) / output.length / AMPLITUDE)).toBeLessThan(-60);
  });
});

test("how a sound is cut changes no sample, and its length is that of the sound", () => {
  const rate = fc.integer({ min: 8000, max: 48000 });
  fc.assert(
    fc.property(
      rate,
      fc.constantFrom(8000, 16000, 48000),
      fc.nat(1500),
      fc.nat(),
      (from, to, length, seed) => {
        const random = seededRandom(seed);
        const samples = Int16Array.from({ length }, () => 65535 * random() - 32768);
        const whole = resampled(samples, from, to);
        expect(whole).toHaveLength(Math.ceil((length * to) / from));
        expect(resampled(samples, from, to, () => Math.floor(200 * random() ** 3))).toEqual(whole);
        const fresh = new Resampler(from, to);
        expect(fresh.yieldOf(length + fresh.reach)).toBe(whole.length);
      },
    ),
    { seed: 1, numRuns: 40 },
  );
});

test("a wave that overshoots full scale saturates, and does not wrap", () => {
  const square = Int16Array.from({ length: 2000 }, (_, i) => (i % 200 < 100 ? 32767 : -32768));
  const output = resampled(square, 8000, 48000);
  expect(
    output.every((x, i) => i % 600 < 12 || i % 600 > 582 || Math.sign(x) === (i % 1200 < 600 ? 1 : -1)),
  ).toBe(true);
});
