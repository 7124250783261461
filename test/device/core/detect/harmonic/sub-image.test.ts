import { expect, test } from "vitest";
import { BINS, DOTS_PER_DB, SubImage } from "../../../../../device/core/detect/harmonic/sub-image.ts";
import { range } from "./sounds.ts";

test("sub-images are 25 frames long and overlap by 6", () => {
  const image = new SubImage();
  const seen = [];
  for (let frame = 1; frame <= 60; frame++) {
    if (image.push(new Float32Array(BINS).fill(frame / DOTS_PER_DB))) {
      seen.push(range(25).map((column) => image.dots[column * BINS + 7]));
    }
  }
  expect(seen).toEqual([-5, 14, 33].map((first) => range(25).map((k) => Math.max(first + k, 0))));
});

test("contrast beyond a byte saturates", () => {
  const image = new SubImage();
  image.push(Float32Array.from(range(BINS), (bin) => (bin % 2 ? 90 : -90)));
  expect([...image.dots.subarray(6 * BINS, 6 * BINS + 2)]).toEqual([-127, 127]);
});
