import { expect, test } from "vitest";
import { EnergyNormaliser } from "../../../../device/core/features/energy-normaliser.ts";
import { RampEdgeFilter } from "../../../../device/core/features/ramp-filter.ts";
import { detect, readFixture } from "../../../support/audio.ts";
import { settingsFor } from "../../../support/settings.ts";
import { runs } from "../detect/entropy/signals.ts";

/** E′ for each frame, given E, to a tenth of a decibel. */
function normalise(energies, options = {}) {
  const ramp = new RampEdgeFilter();
  const normaliser = new EnergyNormaliser(settingsFor(options));
  const output = [...energies, ...runs([energies.at(-1), normaliser.delayFrames])].map((energy) => {
    ramp.filter(energy);
    normaliser.push(new Float32Array(80).fill(Math.sqrt(10 ** (energy / 10) / 80)), ramp.response);
    return Math.round(10 * normaliser.energy) / 10 + 0;
  });
  return output.slice(normaliser.delayFrames);
}

test("E0 is the peak until the first beginning point", () => {
  expect(normalise(runs([45, 60]))).toEqual(runs([-35, 60]));
  expect(normalise(runs([45, 60]), { energyPeakDb: 70 })).toEqual(runs([-25, 60]));
});

test("a beginning point sets the peak from the W frames after it", () => {
  const output = normalise(runs([50, 100], [72, 40], [50, 100]));
  expect([output[50], output[100], output[139], output[200]]).toEqual([-30, 0, 0, -22]);
});

test("a beginning whose mean is under Em leaves the peak alone", () => {
  const energies = runs([35, 100], [55, 40], [35, 100]);
  expect(normalise(energies)[120]).toBe(-25);
  expect(normalise(energies, { energyMinDb: 40 })[120]).toBe(0);
});

test("a louder frame raises the peak W − 1 frames ahead of itself", () => {
  const output = normalise(runs([50, 100], [72, 60], [90, 10], [50, 100]));
  expect([output[135], output[136], output[160]]).toEqual([0, -18, 0]);
});

test("a soft utterance after a loud one gets its own peak", () => {
  const output = normalise(runs([50, 100], [100, 30], [50, 100], [75, 30], [50, 100]));
  expect([output[110], output[240]]).toEqual([0, 0]);
});

test.each([1, 0.1])("every spoken digit peaks at 0 dB, at a gain of %d", (gain) => {
  const { samples, labels } = readFixture("digits");
  const { frames } = detect(
    samples.map((sample) => gain * sample),
    { channels: 1, method: "edge" },
  );
  for (const { start, end } of labels) {
    const energies = frames.filter(({ time }) => start <= time && time < end).map(({ energy }) => energy);
    expect(Math.max(...energies)).toBeCloseTo(0, 1);
  }
});
