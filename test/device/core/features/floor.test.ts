import { expect, test } from "vitest";
import { EnergyFloor } from "../../../../device/core/features/floor.ts";
import { runs } from "../detect/entropy/signals.ts";

const SILENT_DB = -30;

function readingsOf(energiesDb) {
  const floor = new EnergyFloor();
  return energiesDb.map((energyDb) => {
    floor.push(energyDb);
    return { ...floor.reading };
  });
}

test("a word leaves the floor alone, and a noise that stays becomes it", () => {
  const readings = readingsOf(runs([20, 100], [50, 300]));
  expect(readings[200].floorDb).toBe(20);
  expect(readings[399].floorDb).toBeCloseTo(50, 1);
});

test("a dropout and the frame after it do not count", () => {
  const last = readingsOf(runs([20, 50], [SILENT_DB, 99], [0, 1], [20, 1])).at(-1);
  expect(last).toEqual({ floorDb: 20, minimumDb: 20, live: true, fell: false, liveFrames: 50 });
});

test("a second of digital silence starts the stream again", () => {
  const last = readingsOf(runs([20, 50], [SILENT_DB, 100], [0, 1], [40, 1])).at(-1);
  expect(last).toMatchObject({ floorDb: 40, liveFrames: 1 });
});

test("only a frame far under the floor is a fall", () => {
  expect([35, 25].map((db) => readingsOf(runs([40, 50], [db, 1])).at(-1).fell)).toEqual([false, true]);
});
