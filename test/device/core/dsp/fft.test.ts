import { describe, expect, test } from "vitest";
import { BIN_ONE, fft, inverseFft, LONG_FFT, SHORT_FFT, SINE } from "../../../../device/core/dsp/fft.ts";
import { seededRandom } from "../../../support/audio.ts";

const snrDb = (wanted, got) =>
  10 *
  Math.log10(
    wanted.reduce((sum, x) => sum + x * x, 0) / wanted.reduce((sum, x, i) => sum + (x - got[i]) ** 2, 0),
  );

describe.each([SHORT_FFT, LONG_FFT])("the FFT of %i points", (size) => {
  const random = seededRandom(size);
  const window = Int16Array.from({ length: size }, (_, i) => 32767 * Math.sin((Math.PI * i) / size));
  // Sines of 16 bits are right to about 90 dB, and each of four passes adds its share.
  const waves = [
    ["loud noise", () => 65535 * (random() - 0.5), 84],
    // Rounding to whole samples is 18 dB under this noise. The transform's own error must be 25 dB under that.
    ["noise of a few bits", () => 8 * (random() - 0.5), 43],
    ["a full-scale constant", () => -32768, 80],
    ["the fastest full-scale wave", (i) => (i & 1 ? 32767 : -32768), 80],
    ["a full-scale square wave", (i) => (i % 12 < 6 ? 32767 : -32768), 80],
  ];

  test.each(waves)("matches the definition on %s, and its inverse undoes it", (_, wave, leastDb) => {
    const samples = Int16Array.from({ length: size }, (_, i) => wave(i));
    const windowed = Array.from(samples, (x, i) => (x * window[i]) / 32768);
    const sum = (k, part) =>
      windowed.reduce((total, x, i) => total + x * part((-2 * Math.PI * i * k) / size), 0);
    const wanted = windowed.map(
      (_, at) => BIN_ONE * (at === 1 ? sum(size / 2, Math.cos) : sum(at >> 1, at & 1 ? Math.sin : Math.cos)),
    );
    const [bins, back] = [new Int32Array(size), new Int32Array(size)];
    fft(samples, window, size, bins, size);
    expect(snrDb(wanted, bins)).toBeGreaterThan(leastDb);
    inverseFft(bins, back, size);
    expect(
      snrDb(
        windowed.map((x) => 2 * size * x),
        back,
      ),
    ).toBeGreaterThan(leastDb - 6);
  });
});

test("half-overlapped transforms under the sine window give the signal back", () => {
  const random = seededRandom(1);
  const signal = Int16Array.from({ length: 5 * LONG_FFT }, () => 4000 * (random() - 0.5));
  const [bins, back, sum] = [
    new Int32Array(LONG_FFT),
    new Int32Array(LONG_FFT),
    new Float64Array(signal.length),
  ];
  for (let at = 0; at + LONG_FFT <= signal.length; at += LONG_FFT / 2) {
    fft(signal.subarray(at), SINE, LONG_FFT, bins, LONG_FFT);
    inverseFft(bins, back, LONG_FFT);
    back.forEach((x, i) => (sum[at + i] += (x * SINE[i]) / 32768 / (2 * LONG_FFT)));
  }
  const middle = (x) => Array.from(x.subarray(LONG_FFT / 2, -LONG_FFT / 2), (value) => Math.round(value) + 0);
  expect(middle(sum)).toEqual(middle(signal));
});
