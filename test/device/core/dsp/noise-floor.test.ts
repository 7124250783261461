import fc from "fast-check";
import { expect, test } from "vitest";
import { NoiseFloor } from "../../../../device/core/dsp/noise-floor.ts";

const levels = fc.array(fc.integer({ min: -90, max: 90 }), { minLength: 40, maxLength: 120 });
const size = fc.integer({ min: 1, max: 6 });

test("unsmoothed, each band's floor is the least level of its closed blocks and the open one", () => {
  const property = fc.property(levels, size, size, (values, blocks, blockFrames) => {
    const floor = new NoiseFloor(2, 1, blocks, blockFrames, 1);
    values.forEach((value, i) => {
      floor.push(Float32Array.of(value, -value));
      const window = values.slice(Math.max(Math.floor(i / blockFrames) - blocks, 0) * blockFrames, i + 1);
      expect([floor.floors[0] + 0, floor.floors[1] + 0]).toEqual([
        Math.min(...window),
        0 - Math.max(...window),
      ]);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("after a lasting step the floor waits for the window, then closes in geometrically", () => {
  const floor = new NoiseFloor(1, 1, 2, 5, 0.25);
  const floors = Array.from({ length: 20 }, (_, i) => {
    floor.push(Float32Array.of(i < 5 ? 0 : 20));
    return floor.floors[0];
  });
  expect(floors).toEqual(floors.map((_, i) => (i < 15 ? 0 : 20 * (1 - 0.75 ** (i - 14)))));
});

test("a restart forgets the window", () => {
  const floor = new NoiseFloor(1, 0.3, 3, 10, 0.05);
  for (let i = 0; i < 25; i++) floor.push(Float32Array.of(10));
  floor.restart();
  floor.push(Float32Array.of(50));
  expect([floor.floors[0], floor.minimum(0)]).toEqual([50, 50]);
});
