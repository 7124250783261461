import { describe, expect, test } from "vitest";
import { BIN_ONE } from "../../../../device/core/dsp/fft.ts";
import { Removal } from "../../../../device/core/dsp/removal.ts";
import { BIN_COUNT, ShortTime } from "../../../../device/core/dsp/short-time.ts";
import { BandGains } from "../../../../device/core/nn/band-gains.ts";
import { GAIN_EDGES } from "../../../../device/core/dsp/bands.ts";
import { LINE_DELAY_FRAMES, StepLine } from "../../../../device/core/dsp/step-line.ts";
import { SAMPLE_RATES } from "../../../../device/option-table.ts";
import { gaussian, toSamples } from "../../../support/signals.ts";

const tones = (rate, parts) =>
  Array.from({ length: 0.4 * rate }, (_, i) =>
    parts.reduce((sum, [hz, size]) => sum + size * Math.sin((2 * Math.PI * hz * i) / rate + hz), 0),
  );
const errorDb = (got, wanted) => {
  const power = (values) => values.reduce((sum, x) => sum + x * x, 0);
  return 10 * Math.log10(power(wanted.map((x, i) => x - got[i])) / power(wanted));
};

/** The signal through a line, with `gainAt(hz)` for each band, and with the line's delay taken off. */
function through(samples, rate, gainAt) {
  const hop = rate / 100;
  const [line, transform, removal] = [new StepLine(hop, true), new ShortTime(hop, false), new Removal(hop)];
  const bins = new Int32Array(2 * BIN_COUNT);
  const bands = new BandGains(Int16Array.of(0, 0), new Int8Array(0), new Int16Array(0), new Int16Array(0));
  const output = [];
  for (let at = 0; at < samples.length; at += hop) {
    line.advance(at === 0);
    line.samples.set(samples.subarray(at, at + hop), line.inputAt);
    if (line.stepped && gainAt) {
      bands.gains.set(Array.from(bands.gains, (_, band) => gainAt(25 * GAIN_EDGES[band])));
      line.analyse(transform, bins);
      bands.apply(bins, removal.removed.fill(0));
      line.remove(removal, bins, bands.highGain(), bins);
    } else if (line.stepped) line.pass();
    output.push(...line.samples.subarray(line.outputAt, line.outputAt + hop));
  }
  return output.slice(LINE_DELAY_FRAMES * hop);
}

describe.each(SAMPLE_RATES)("at %i Hz", (rate) => {
  const hop = rate / 100;

  test("the bins are those of the windowed signal at 16 kHz, wherever it lies in its ring", () => {
    const parts = [
      [310, 9000],
      [1777, 4000],
      [3300, 2000],
    ];
    const [size, start] = [5 * hop + 1, 3 * hop];
    const ring = new Int16Array(size);
    toSamples(tones(rate, parts))
      .subarray(0, 4 * hop)
      .forEach((x, i) => (ring[(start + i) % size] = x));
    const bins = new Int32Array(2 * BIN_COUNT);
    new ShortTime(hop, true).analyse(ring, size, start, bins);
    const windowed = tones(16000, parts)
      .slice(0, 640)
      .map((x, i) => x * Math.sin((Math.PI * i) / 640));
    const sum = (bin, wave) =>
      windowed.reduce((total, x, i) => total + x * wave((-2 * Math.PI * bin * i) / 640), 0);
    const wanted = Array.from({ length: BIN_COUNT }, (_, bin) => [
      sum(bin, Math.cos),
      sum(bin, Math.sin),
    ]).flat();
    // Above 16 kHz each phase has the same window, which is up to two thirds of a sample off.
    expect(
      errorDb(
        bins.subarray(2),
        wanted.slice(2).map((x) => x * BIN_ONE),
      ),
    ).toBeLessThan(-50);
  });

  test("with nothing removed, or gains of 1, samples come out as they went in", () => {
    const random = gaussian(1);
    const samples = toSamples(Array.from({ length: 20 * hop }, () => 12000 * random()));
    for (const gainAt of [undefined, () => 1])
      expect(through(samples, rate, gainAt)).toEqual([...samples.subarray(0, 17 * hop)]);
  });

  test("each tone gets its band's gain, and what lies above 8 kHz that of the highs", () => {
    const gainAt = (hz) => (hz < 1000 ? 0.9 : hz < 2700 ? 0 : 0.3);
    const parts = [
      [400, 6000],
      [1800, 6000],
      [3400, 6000],
      [11000, 6000],
    ].filter(([hz]) => hz < rate / 2);
    const wanted = tones(
      rate,
      parts.map(([hz, size]) => [hz, size * gainAt(hz)]),
    );
    const got = through(toSamples(tones(rate, parts)), rate, gainAt);
    expect(errorDb(got.slice(4 * hop), wanted.slice(4 * hop, got.length))).toBeLessThan(-45);
  });
});
