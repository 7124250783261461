import { expect, test } from "vitest";
import * as at from "../../../../../device/core/detect/auto/layout.ts";
import { ONE } from "../../../../../device/core/nn/network.ts";
import { gaussian, RATE, toSamples } from "../../../../support/signals.ts";
import { heard } from "../../../../support/tap.ts";

/** The mean features of the last `steps` steps of one second of `wave(index, channel)`. */
function featuresOf(channels, wave, steps = 10) {
  const samples = toSamples(
    Array.from({ length: RATE * channels }, (_, i) => wave(Math.floor(i / channels), i % channels)),
  );
  const rows = heard(samples, channels).map(({ inputs }) => [...inputs]);
  return rows[0].map((_, i) => rows.slice(-steps).reduce((sum, row) => sum + row[i], 0) / steps / ONE);
}

const white = Array.from({ length: RATE + 10 }, gaussian(1));
const hiss = Array.from({ length: RATE }, gaussian(2));

test("gain changes no feature of loud enough audio", () => {
  const [quiet, loud] = [300, 3000].map((gain) => featuresOf(1, (i) => gain * white[i]));
  quiet.forEach((value, i) => expect(Math.abs(value - loud[i]), `feature ${i}`).toBeLessThan(0.1));
});

test("a 20 dB step shows as about 20 dB over the floor", () => {
  // The feature takes off the 3 dB by which noise in a band lies over its floor.
  const features = featuresOf(1, (i) => (i < RATE - 960 ? 100 : 1000) * white[i], 2);
  expect(10 * features[at.AT_LEVEL] + 3).toBeCloseTo(20, -0.3);
});

test("noise is as peaky as exponential powers are, and a beep is peaky in its own region alone", () => {
  // The mean logarithm of an exponential variable is Euler's constant under the logarithm of its mean.
  const noiseDb = (10 * 0.5772) / Math.LN10;
  const peakinessDb = (wave) =>
    featuresOf(1, wave, 20)
      .slice(at.AT_REGIONS, at.AT_REGIONS + at.REGION_COUNT)
      .map((feature) => 5 * feature + 3);
  const beeping = peakinessDb((i) => 300 * white[i] + 3000 * Math.sin((2 * Math.PI * 3500 * i) / RATE));
  for (const region of [1, 2, 3, 5]) expect(Math.abs(beeping[region] - noiseDb)).toBeLessThan(0.6);
  expect(beeping[4]).toBeGreaterThan(15);
});

test.each([110, 220, 440])("the comb finds an F0 of %i Hz", (hz) => {
  const voice = (i) =>
    [1, 2, 3, 4, 5, 6, 7, 8].reduce((sum, k) => sum + Math.sin((2 * Math.PI * k * hz * i) / RATE + k * k), 0);
  const features = featuresOf(1, (i) => 1000 * voice(i) + 100 * white[i]);
  expect((72 * 2 ** (features[at.AT_HARMONICS + 2] + 1.5)) / hz).toBeCloseTo(1, 1);
});

/** Eight harmonics of an F0 that moves by `hzPerSecond`, and passes 200 Hz at 0.9 s. */
const gliding = (hzPerSecond) => (i) => {
  const seconds = i / RATE - 0.9;
  const turns = (200 + (hzPerSecond * seconds) / 2) * seconds;
  return [1, 2, 3, 4, 5, 6, 7, 8].reduce(
    (sum, k) => sum + 1000 * Math.sin(2 * Math.PI * k * turns + k * k),
    0,
  );
};

test("the lowest lines' drift has the sign of a glide", () => {
  const [down, still, up] = [-60, 0, 60].map(
    (rate) => featuresOf(1, (i) => gliding(rate)(i) + 100 * white[i])[at.AT_LINE_MOTION + at.LINE_PARTS + 1],
  );
  expect(down).toBeLessThan(-0.1);
  expect(Math.abs(still)).toBeLessThan(0.05);
  expect(up).toBeGreaterThan(0.1);
});

test("lines that begin are new, and lines that glide are less so than noise", () => {
  const risesDb = (wave, steps) =>
    featuresOf(1, (i) => wave(i) + 100 * white[i], steps)
      .slice(at.AT_LINE_MOTION, at.AT_LINE_MOTION + at.LINE_PARTS)
      .map((feature) => (feature + 0.7) ** 2);
  const begun = risesDb((i) => (i < RATE - 320 ? 0 : 3 * gliding(0)(i)), 1);
  const [noise, glide] = [() => 0, gliding(60)].map((wave) => risesDb(wave, 20));
  for (let part = 0; part < at.LINE_PARTS; part++) {
    expect(begun[part]).toBeGreaterThan(6);
    expect(glide[part]).toBeLessThan(noise[part]);
  }
});

/** How far quiet noise is under the loudest sound and under the peak, some seconds after it was `overDb` louder. */
function underDbAfter(overDb, seconds) {
  const [random, gain] = [gaussian(3), 10 ** (overDb / 20)];
  const samples = toSamples(
    Array.from(
      { length: (2 + seconds) * RATE },
      (_, i) => (Math.floor(i / RATE) === 1 ? gain : 1) * 50 * random(),
    ),
  );
  const { inputs } = heard(samples, 1).at(-1);
  return { loudest: 10 - (10 * inputs[at.AT_LOUDEST]) / ONE, peak: (-10 * inputs[at.AT_LEVEL + 1]) / ONE };
}

test("a loud sound is forgotten at 0.75 dB a second, though the network rests", () => {
  expect(Math.abs(underDbAfter(30, 20).loudest - (30 - 20 * 0.75))).toBeLessThan(2);
});

test.each([40, 46])("of a sound %i dB over the background, only 36 dB are kept in mind", (overDb) => {
  expect(Math.abs(underDbAfter(overDb, 20).loudest - (36 - 20 * 0.75))).toBeLessThan(2);
  expect(underDbAfter(overDb, 1).peak).toBeLessThan(36);
});

test("a noise that stops is not kept in mind as a loud sound", () => {
  const random = gaussian(3);
  const samples = toSamples(
    Array.from({ length: 6 * RATE }, (_, i) => (i < 5 * RATE ? 1600 : 50) * random()),
  );
  const { inputs } = heard(samples, 1).at(-1);
  expect(Math.abs(10 - (10 * inputs[at.AT_LOUDEST]) / ONE)).toBeLessThan(6);
});

test("a source 6 dB louder and 2 samples earlier at the primary gives that level difference and phase", () => {
  const features = featuresOf(
    2,
    (i, channel) => (channel ? 1000 * white[i] : 2000 * white[i + 2]) + 20 * channel * hiss[i],
  );
  // The third band spans bins 20 to 31 of 640.
  const [phase, phaseAt] = [(2 * Math.PI * 25.5 * 2) / 640, at.AT_COHERENCE + 8 + 2];
  expect(features[at.AT_LEVEL_DIFFERENCE + 9] * 5).toBeCloseTo(6, 0);
  expect(features[phaseAt] + 1).toBeCloseTo(Math.cos(phase), 1);
  expect(features[phaseAt + 1]).toBeCloseTo(Math.sin(phase), 1);
});

test("a sound from a new side is novel, and a louder one from the usual side is not", () => {
  const noveltyDb = (delay) => {
    const sound = (i, channel) =>
      i < RATE - 1600 ? 300 * white[i + 6 * channel] : 3000 * white[i + delay * channel];
    return (
      5 * featuresOf(2, (i, channel) => sound(i, channel) + 10 * channel * hiss[i], 2)[at.AT_NOVELTY + 5]
    );
  };
  expect(noveltyDb(2)).toBeGreaterThan(8);
  expect(Math.abs(noveltyDb(6))).toBeLessThan(2);
});
