import { expect, test } from "vitest";
import { Background } from "../../../../../device/core/detect/harmonic/background.ts";
import { BINS } from "../../../../../device/core/detect/harmonic/sub-image.ts";

/** How far a line 20 dB above a flat spectrum stands out, in each frame from its start. */
function lineHeights(gain) {
  const background = new Background();
  const levelDb = new Float32Array(BINS);
  const power = new Float32Array(BINS).fill(gain);
  const heights = [];
  for (let frame = -100; frame < 150; frame++) {
    if (frame === 0) power[40] *= 100;
    background.measure(power, levelDb, 0);
    if (frame >= 0) heights.push(levelDb[40] - levelDb[80]);
  }
  return heights;
}

test("a line stands out for the length of a syllable, and a lasting one sinks into the background", () => {
  const heights = lineHeights(1e6);
  expect(heights[40]).toBeGreaterThan(12);
  expect(Math.abs(heights[149])).toBeLessThan(0.5);
});

test("the picture does not depend on the recording level", () => {
  const loud = lineHeights(1e10);
  lineHeights(1e5).forEach((height, frame) => expect(height).toBeCloseTo(loud[frame], 1));
});
