import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Canceller } from "../../../../device/core/enhance/canceller.ts";
import { seededRandom } from "../../../support/audio.ts";
import { settingsFor } from "../../../support/settings.ts";
import { at, cancel, db, gainDb, noise, PATHS, power, radio, record, scaled, signal, talk } from "./scene.ts";

const SECONDS = 10;
const speech = talk(SECONDS).samples;
const car = record([speech, PATHS.nearPrimary], [noise(SECONDS, 2000), PATHS.referenceSide]);
const carGainDb = gainDb(car, cancel(car), 3);

describe("Canceller", () => {
  test("removes steady noise from either side", () => {
    const other = record([speech, PATHS.nearPrimary], [noise(SECONDS, 2000), PATHS.primarySide]);
    expect(carGainDb).toBeGreaterThan(10);
    expect(gainDb(other, cancel(other), 3)).toBeGreaterThan(10);
  });

  test.each([PATHS.referenceSide, PATHS.primarySide])("removes a voice on the radio (%#)", (paths) => {
    const scene = record([speech, PATHS.nearPrimary], [radio(SECONDS, 1200), paths]);
    expect(gainDb(scene, cancel(scene), 5)).toBeGreaterThan(5);
  });

  test("splits the delayed primary into cleaned and removed", () => {
    const removed = [];
    const canceller = new Canceller(settingsFor({ cancellerStages: 32 }));
    const cleaned = cancel(car, { canceller, onFrame: () => removed.push(...canceller.removed) });
    const whole = cleaned.map((v, i) => v + removed[i + canceller.delaySamples] - car.primary[i]);
    expect(power(whole)).toBeLessThan(1e-6);
    expect(canceller.delaySamples).toBeLessThanOrEqual(40);
  });

  test("reports as D the share of the primary's power that the reference explains", () => {
    const primaryOnly = { primary: [[0, 1]], reference: [] };
    const both = { primary: [[2, 1]], reference: [[0, 1]] };
    const removedDb = [];
    cancel(record([noise(4, 3000, 1), both], [noise(4, 1000, 2), primaryOnly]), {
      onFrame: (canceller) => removedDb.push(canceller.removedDb),
    });
    expect(removedDb.slice(100).reduce((sum, v) => sum + v) / 300).toBeCloseTo(db(10), 0);
  });

  test.each([0.5, 2])("does as well with the reference's gain at %f", (gain) => {
    expect(gainDb(car, cancel({ ...car, reference: scaled(car.reference, gain) }), 3)).toBeCloseTo(
      carGainDb,
      0,
    );
  });

  test("does as well at a peak near −40 dBFS", () => {
    const quiet = (x) => scaled(x, 0.02).map(Math.round);
    const cleaned = cancel({ primary: quiet(car.primary), reference: quiet(car.reference) });
    expect(gainDb(car, scaled(cleaned, 50), 3)).toBeGreaterThan(carGainDb - 1);
  });

  test("re-locks when the noise moves", () => {
    const sound = noise(SECONDS, 2000);
    const [before, after] = [sound.slice().fill(0, at(3)), sound.slice().fill(0, 0, at(3))];
    const scene = record(
      [speech, PATHS.nearPrimary],
      [before, PATHS.referenceSide],
      [after, PATHS.primarySide],
    );
    expect(gainDb(scene, cancel(scene), 7)).toBeGreaterThan(8);
  });
});

describe.each(["nearPrimary", "closeSpacing", "equidistant"])("with the talker %s, Canceller", (place) => {
  test.each([
    ["in noise", 1000, {}],
    ["in a quiet room", 30, {}],
    ["in unbroken talk", 100, { period: 0.55 }],
    ["in talk from the first sample", 100, { start: 0, period: 0.55 }],
  ])("does no harm %s", (_, noiseLevel, timing) => {
    const scene = record(
      [talk(8, timing).samples, PATHS[place]],
      [noise(8, noiseLevel), PATHS.referenceSide],
    );
    expect(gainDb(scene, cancel(scene))).toBeGreaterThan(0);
  });
});

test("Canceller does no harm to a distant talker whom its filter would cancel with the noise", () => {
  const scene = record(
    [talk(SECONDS).samples, PATHS.referenceSide],
    [noise(SECONDS, 300), PATHS.referenceSide],
  );
  expect(gainDb(scene, cancel(scene))).toBeGreaterThan(0);
});

test("Canceller adds nothing of a noise that only the reference hears", () => {
  const wind = [noise(SECONDS, 5000, 3), { primary: [], reference: [[0, 1]] }];
  const hiss = [noise(SECONDS, 100), { primary: [[0, 1]], reference: [] }];
  const scene = record([speech, PATHS.nearPrimary], wind, hiss);
  expect(gainDb(scene, cancel(scene))).toBeGreaterThan(-0.1);
});

test("Canceller adds little of a knock that only the reference hears", () => {
  const knock = noise(SECONDS, 20000, 3).fill(0, 0, at(6)).fill(0, at(6.1));
  const steady = [noise(SECONDS, 300), PATHS.referenceSide];
  const scene = record([speech, PATHS.nearPrimary], steady, [knock, { primary: [], reference: [[0, 1]] }]);
  const during = (samples) => power(samples.subarray(at(6), at(6.1)));
  expect(db(during(cancel(scene)) / during(scene.primary))).toBeLessThan(6);
});

test.each(["nearPrimary", "equidistant", "referenceSide"])(
  "Canceller spares a talker %s who speaks as a loud noise stops",
  (place) => {
    const fan = noise(6, 6000).fill(0, at(4));
    const said = [talk(6, { start: 4.2 }).samples, PATHS[place]];
    const scene = record(said, [fan, PATHS.referenceSide], [noise(6, 30, 2), PATHS.referenceSide]);
    const harm = cancel(scene).map((value, i) => value - scene.firstSource[i]);
    expect(db(power(harm.subarray(at(4.2))) / power(scene.firstSource.subarray(at(4.2))))).toBeLessThan(-20);
  },
);

describe("Canceller after hard input", () => {
  const tone = (i) => 20000 * Math.sin((2 * Math.PI * 440 * i) / 8000);
  const square = (i) => (i % 40 < 20 ? 32767 : -32768);

  // Half a minute is twelve times the lattice's memory.
  test.each([
    ["zeros", () => 0],
    ["a pure tone", tone],
    ["a full-scale square wave", square],
  ])("cancels as on a fresh start after %s", (_, wave) => {
    const canceller = new Canceller(settingsFor());
    const cleaned = cancel(
      { primary: signal(at(30), wave), reference: signal(at(30), (i) => wave(i + 2)) },
      { canceller },
    );
    expect(cleaned.every(Number.isFinite)).toBe(true);
    expect(gainDb(car, cancel(car, { canceller }), 5)).toBeGreaterThan(carGainDb - 1.5);
  });

  test.each(["primary", "reference"])("shrugs off a full-scale step on the %s", (channel) => {
    const struck = { ...car, [channel]: car[channel].slice().fill(32767, at(3) - 45, at(3)) };
    expect(gainDb(car, cancel(struck), 3.1)).toBeGreaterThan(carGainDb - 1);
  });

  test("stays finite for any levels and options", () => {
    const level = fc.constantFrom(0, 0.3, 30, 65535);
    const stretches = fc.array(fc.tuple(level, level, fc.integer({ min: 1, max: 6000 })), {
      minLength: 4,
      maxLength: 10,
    });
    const options = fc.record({
      cancellerStages: fc.integer({ min: 2, max: 32 }),
      cancellerForgetting: fc.constantFrom(0.99, 0.9999, 0.99999),
    });
    const property = fc.property(stretches, options, (parts, chosen) => {
      const random = seededRandom(1);
      const channel = (k) =>
        Float32Array.from(parts.flatMap((part) => [...signal(part[2], () => part[k] * (2 * random() - 1))]));
      let sumDb = 0;
      const cleaned = cancel(
        { primary: channel(0), reference: channel(1) },
        {
          canceller: new Canceller(settingsFor(chosen)),
          onFrame: (canceller) => (sumDb += canceller.removedDb),
        },
      );
      expect(cleaned.every(Number.isFinite) && Number.isFinite(sumDb)).toBe(true);
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });
});
