import { describe, expect, test } from "vitest";
import { LONG_FFT } from "../../../../device/core/dsp/fft.ts";
import { ShortTime } from "../../../../device/core/dsp/short-time.ts";
import { ONE } from "../../../../device/core/nn/network.ts";
import { describeTiming, TIMING_CUE_COUNT } from "../../../../device/core/output/denoise/timing.ts";
import { Voicing, VOICING_CUE_COUNT } from "../../../../device/core/output/denoise/voicing.ts";
import { gaussian, RATE, toSamples } from "../../../support/signals.ts";

function binsOf(wave, from = 0) {
  const bins = new Int32Array(LONG_FFT);
  const samples = toSamples(Array.from({ length: LONG_FFT }, (_, i) => wave(from + i)));
  new ShortTime(RATE / 100, false).analyse(samples, LONG_FFT, 0, bins);
  return bins;
}

const featuresOf = (inputs) => Array.from(inputs, (input) => input / ONE);

describe("the timing of a sound", () => {
  function timingOf(wave) {
    const inputs = new Int16Array(TIMING_CUE_COUNT);
    describeTiming(binsOf(wave), inputs, 0);
    return featuresOf(inputs);
  }

  test.each([90, 160, 320, 500])("is the angle of an impulse at sample %i, in every region", (at) => {
    const angle = (2 * Math.PI * at) / LONG_FFT;
    const wanted = [2 * Math.cos(angle) + 1, 2 * Math.sin(angle)];
    timingOf((i) => (i === at ? 30000 : 0)).forEach((cue, i) => expect(cue).toBeCloseTo(wanted[i % 2], 1));
  });

  test("is 0 for steady tones", () => {
    const tones = (i) =>
      [330, 1010, 2470, 5200].reduce((sum, hz) => sum + 2000 * Math.sin((2 * Math.PI * hz * i) / RATE), 0);
    for (const cue of timingOf(tones)) expect(cue).toBeCloseTo(0, 1);
  });
});

describe("the ripple of the lowest bins", () => {
  /** The mean of each cue over steps in a row. */
  function voicingOf(wave) {
    const [voicing, inputs, steps] = [new Voicing(), new Int16Array(VOICING_CUE_COUNT), 12];
    const rows = Array.from({ length: steps + 1 }, (_, step) => {
      voicing.describe(binsOf(wave, (step * LONG_FFT) / 2), inputs, 0);
      return featuresOf(inputs);
    }).slice(1);
    const [depth, evenness, low, high] = rows[0].map(
      (_, cue) => rows.reduce((sum, row) => sum + row[cue], 0) / steps,
    );
    return { depth, evenness, likeness: low + high };
  }

  const white = gaussian(1);
  const noise = voicingOf(() => 1000 * white());

  test.each([110, 180, 290])(
    "is deeper, more even and more lasting for a voice at %i Hz than for noise",
    (hz) => {
      const orders = Array.from({ length: Math.floor(3000 / hz) }, (_, i) => i + 1);
      const voice = voicingOf((i) =>
        orders.reduce(
          (sum, order) => sum + 500 * Math.sin((2 * Math.PI * hz * order * i) / RATE + order ** 2),
          30 * white(),
        ),
      );
      expect(voice.depth).toBeGreaterThan(noise.depth + 0.2);
      expect(voice.evenness).toBeGreaterThan(noise.evenness + 0.5);
      expect(voice.likeness).toBeGreaterThan(noise.likeness + 2);
    },
  );

  test("is none for a click", () => {
    expect(voicingOf((i) => (i % LONG_FFT === 160 ? 20000 : 0)).depth).toBeLessThan(-0.7);
  });
});
