import { describe, expect, test } from "vitest";
import { GUARD_DELAY_SAMPLES, LeakGuard } from "../../../../device/core/enhance/leak-guard.ts";
import { NARROW_HOP, NARROW_RATE } from "../../../../device/core/frames.ts";
import { power, signal } from "./scene.ts";

/** The gain on a tone, after checking that the output is that multiple of the delayed input and nothing else. */
function gainAt(hz, low, middle, high) {
  const tone = (from) => signal(NARROW_HOP, (i) => Math.sin((2 * Math.PI * hz * (from + i)) / NARROW_RATE));
  const guard = new LeakGuard();
  guard.apply(tone(-NARROW_HOP), low, middle, high);
  const output = tone(0);
  guard.apply(output, low, middle, high);
  const delayed = tone(-GUARD_DELAY_SAMPLES);
  const gain = output.reduce((sum, v, i) => sum + v * delayed[i], 0) / (NARROW_HOP * power(delayed));
  expect(power(output.map((v, i) => v - gain * delayed[i]))).toBeLessThan(1e-10);
  return gain;
}

describe("LeakGuard", () => {
  test.each([100, 500, 1400, 3500])("is a plain delay at %i Hz when all gains are 1", (hz) => {
    expect(gainAt(hz, 1, 1, 1)).toBeCloseTo(1, 5);
  });

  test.each([
    [200, 0],
    [900, 1],
    [2500, 2],
  ])("gives %i Hz to band %i, with no phase shift", (hz, band) => {
    const only = [0, 1, 2].map((i) => Number(i === band));
    expect(gainAt(hz, only[0], only[1], only[2])).toBeGreaterThan(0.75);
  });
});
