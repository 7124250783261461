import { expect, test } from "vitest";
import { Spectrogram } from "../../../../device/core/features/spectrogram.ts";

test("the spectrogram puts a tone in its bin at a Hann window's gain", () => {
  const [spectrogram, signals] = [new Spectrogram(true), {}];
  for (let frame = 0; frame < 8; frame++) {
    signals.cleaned = Float32Array.from(
      { length: 80 },
      (_, i) => 1000 * Math.sin((2 * Math.PI * 500 * (80 * frame + i)) / 8000),
    );
    spectrogram.push(signals);
  }
  expect(signals.column.indexOf(Math.max(...signals.column))).toBe(32);
  expect(signals.column[32] / (1000 * (192 / 4)) ** 2).toBeCloseTo(1, 1);
});
