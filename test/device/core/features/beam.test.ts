import fc from "fast-check";
import { expect, test } from "vitest";
import { Beam } from "../../../../device/core/features/beam.ts";
import { BeamMeter } from "../../../../device/core/features/beam-meter.ts";
import { Strips } from "../../../../device/core/features/strips.ts";
import { Signals } from "../../../../device/core/signals.ts";
import { gaussian } from "../../../support/signals.ts";

const [FIRST_BIN, LAST_BIN] = [3, 304];
const UNIT = 1e5;
const LOUD_DB = 12;
const toDb = (ratio) => 10 * Math.log10(ratio);

/** A source reaches the primary with this power, and the reference with `gain` and `phase` besides. */
const source = (power, gain = 1, phase = 0) => ({ power, gain, phase });
/** Each microphone's own noise. */
const own = (power) => [source(power, 0), { ...source(power), referenceOnly: true }];

function powerOf(signals) {
  const meter = new BeamMeter(0);
  meter.measure(signals, FIRST_BIN, LAST_BIN);
  return meter.power;
}

class Rig {
  random = gaussian(1);
  stages = [new Strips(), new Beam()];
  signals = Object.assign(new Signals(), {
    due: true,
    transformed: true,
    paired: true,
    floor: { floorDb: 0 },
  });

  /** Gives the beam's power over the primary's in dB. A level well over the floor teaches the talker's bearing. */
  hear(sources, steps, energyDb = 0) {
    const { signals, random } = this;
    let [beam, primary] = [0, 0];
    for (let step = 0; step < steps; step++) {
      const [a, b] = [new Int32Array(640), new Int32Array(640)];
      for (const { power, gain, phase, referenceOnly } of sources) {
        const [cos, sin, size] = [gain * Math.cos(phase), gain * Math.sin(phase), UNIT * Math.sqrt(power)];
        for (let at = 0; at < 640; at += 2) {
          const [re, im] = [size * random(), size * random()];
          if (!referenceOnly) a.set([a[at] + re, a[at + 1] + im], at);
          b[at] += re * cos - im * sin;
          b[at + 1] += re * sin + im * cos;
        }
      }
      Object.assign(signals, { spectrum: a, beamWeights: null, referenceSpectrum: b, energyDb });
      for (const stage of this.stages) stage.push(signals);
      beam += powerOf(signals);
      primary += powerOf({ spectrum: a, beamWeights: null });
    }
    return toDb(beam / primary);
  }
}

function taught(background, talker) {
  const rig = new Rig();
  rig.hear(background, 100);
  rig.hear([...background, talker], 60, LOUD_DB);
  return rig;
}

/** The most that any mix can gain over the primary: N₀₀ · hᴴ N⁻¹ h, for one noise and each microphone's own. */
function bestGainDb(noise, ownPower, talker) {
  const [first, second] = [noise.power + ownPower, noise.power * noise.gain ** 2 + ownPower];
  const cross = noise.power * noise.gain;
  const form =
    second + first * talker.gain ** 2 - 2 * cross * talker.gain * Math.cos(talker.phase - noise.phase);
  return toDb((first * form) / (first * second - cross ** 2));
}

test("in noise that is unrelated at the two microphones, a talker as loud at both gains 3 dB", () => {
  const talker = source(4, 1, 2);
  expect(taught(own(1), talker).hear([talker], 5)).toBeCloseTo(3.01, 0);
});

test("the talker gains within 1 dB of the most that any mix can, and the background stays as loud", () => {
  const within = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      within(0.5, 1.5),
      within(0.5, 1.5),
      within(-3, 3),
      within(0.7, 3),
      (loud, near, phase, apart) => {
        const [noise, talker] = [source(1, loud, phase), source(4, near, phase + apart)];
        const background = [noise, ...own(0.1)];
        const rig = taught(background, talker);
        expect(Math.abs(rig.hear(background, 8))).toBeLessThan(1);
        expect(Math.abs(rig.hear([talker], 1) - bestGainDb(noise, 0.1, talker))).toBeLessThan(1);
      },
    ),
    { numRuns: 8, seed: 1 },
  );
});

test("a loud sound from where the noise is, which the beam would all but remove, is heard by the primary", () => {
  const background = [source(1), ...own(0.01)];
  const rig = taught(background, source(4, 1, 2));
  expect(rig.hear([...background, source(100)], 1)).toBe(0);
});

test("a knock that only the reference hears stays out", () => {
  const rig = taught(own(1), source(4));
  expect(rig.hear([...own(1), { ...source(100), referenceOnly: true }], 1)).toBe(0);
});

test("the primary is heard alone before any speech, while the device plays, and after a microphone has failed", () => {
  const [background, talker] = [own(1), source(4)];
  const fresh = new Rig();
  expect(fresh.hear([...background, talker], 20)).toBe(0);

  const rig = taught(background, talker);
  rig.signals.playing = true;
  expect(rig.hear([talker], 1)).toBe(0);
  rig.signals.playing = false;
  expect(rig.hear([talker], 1)).toBeGreaterThan(2);
  rig.signals.paired = false;
  rig.hear(background, 1);
  rig.signals.paired = true;
  expect(rig.hear([talker], 20)).toBe(0);
});

test("the beam turns to a talker who has moved", () => {
  const moved = source(4, 1, 2);
  const rig = taught(own(1), source(4));
  expect(rig.hear([moved], 1)).toBeLessThan(0);
  rig.hear([...own(1), moved], 200, LOUD_DB);
  expect(rig.hear([moved], 1)).toBeGreaterThan(2.5);
});
