import { expect, test } from "vitest";
import { Features } from "../../../../../device/core/detect/auto/features.ts";
import { Transform } from "../../../../../device/core/dsp/transform.ts";
import * as at from "../../../../../device/core/detect/auto/layout.ts";
import { FrontEnd } from "../../../../../device/core/capture/front-end.ts";
import { settingsFor } from "../../../../support/settings.ts";
import { gaussian, RATE, toSamples } from "../../../../support/signals.ts";

/** The mean features of the last `steps` steps of one second of `wave(index, channel)`. */
function featuresOf(channels, wave, steps = 10) {
  const front = new FrontEnd(settingsFor({ channels }));
  const features = new Features(channels, new Transform());
  const samples = toSamples(
    Array.from({ length: RATE * channels }, (_, i) => wave(Math.floor(i / channels), i % channels)),
  );
  const rows = [];
  for (let start = 0; start < samples.length; start += 160 * channels) {
    front.push(samples.subarray(start));
    if (features.push(front)) rows.push([...features.values]);
  }
  return rows[0].map((_, i) => rows.slice(-steps).reduce((sum, row) => sum + row[i], 0) / steps / at.ONE);
}

const white = Array.from({ length: RATE + 10 }, gaussian(1));
const hiss = Array.from({ length: RATE }, gaussian(2));

test("gain changes no feature of loud enough audio", () => {
  const [quiet, loud] = [300, 3000].map((gain) => featuresOf(1, (i) => gain * white[i]));
  quiet.forEach((value, i) => expect(Math.abs(value - loud[i]), `feature ${i}`).toBeLessThan(0.1));
});

test("a 20 dB step shows as about 20 dB over the floor", () => {
  const features = featuresOf(1, (i) => (i < RATE - 960 ? 100 : 1000) * white[i], 2);
  expect(features[at.AT_LEVEL] / at.PER_DB).toBeCloseTo(20, -0.3);
});

test.each([110, 220, 440])("the comb finds an F0 of %i Hz", (hz) => {
  const voice = (i) =>
    [1, 2, 3, 4, 5, 6, 7, 8].reduce((sum, k) => sum + Math.sin((2 * Math.PI * k * hz * i) / RATE + k * k), 0);
  const features = featuresOf(1, (i) => 1000 * voice(i) + 100 * white[i]);
  expect((72 * 2 ** (features[at.AT_HARMONICS + 9] + 1.5)) / hz).toBeCloseTo(1, 1);
});

test("a source 6 dB louder and 2 samples earlier at the primary gives that level difference and phase", () => {
  const features = featuresOf(
    2,
    (i, channel) => (channel ? 1000 * white[i] : 2000 * white[i + 2]) + 20 * channel * hiss[i],
  );
  // The fifth band spans bins 15 to 19 of 256.
  expect(features[at.AT_LEVEL_DIFFERENCE + 8] * 5).toBeCloseTo(6, 0);
  expect(features[at.AT_COHERENCE + 8]).toBeCloseTo(Math.cos((2 * Math.PI * 17 * 2) / 256), 1);
  expect(features[at.AT_COHERENCE + 9]).toBeCloseTo(Math.sin((2 * Math.PI * 17 * 2) / 256), 1);
});
