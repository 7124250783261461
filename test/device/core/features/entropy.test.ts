import { expect, test } from "vitest";
import { EntropyProfile } from "../../../../device/core/features/entropy.ts";
import { EnergyFloor } from "../../../../device/core/features/floor.ts";
import { settingsFor } from "../../../support/settings.ts";
import { asWeighted, gaussian, mean, narrowFrames, runs } from "../detect/entropy/signals.ts";

/** The profile of white noise whose deviation is given frame by frame. */
function profileOf(deviations, bins = 100) {
  const noise = gaussian(3);
  const profile = new EntropyProfile(settingsFor({ method: "entropy", entropyBins: bins }));
  const floor = new EnergyFloor();
  return narrowFrames(deviations.length, (i) => deviations[Math.floor(i / 80)] * noise()).map((frame) => {
    floor.push(10 * Math.log10(mean(frame.map((sample) => sample ** 2))));
    const signals = { weighted: asWeighted(frame), floor: floor.reading };
    profile.push(signals);
    return signals.entropy;
  });
}

test("does not depend on gain", () => {
  const [quiet, loud] = [2, 512].map((level) => profileOf(runs([level, 100], [8 * level, 30], [level, 50])));
  quiet.forEach((entropy, i) => expect(entropy).toBeCloseTo(loud[i], 1));
});

test("gains a bit when a sound doubles", () => {
  const profile = profileOf(runs([10, 100], [40, 40], [80, 40]));
  const gain = mean(profile.slice(145, 180)) - mean(profile.slice(105, 140));
  expect(Math.abs(gain - 1)).toBeLessThan(0.1);
});

test.each([8, 100, 128])("the loudest sound fills all %d bins, not the outer two", (bins) => {
  const loud = mean(profileOf(runs([1, 100], [10000, 20]), bins).slice(105));
  expect(loud).toBeGreaterThan(Math.log2(bins) - 0.6);
  expect(loud).toBeLessThanOrEqual(Math.log2(bins));
});

test("a noise that stays becomes the background within two seconds", () => {
  const profile = profileOf(runs([10, 200], [100, 300]));
  expect(mean(profile.slice(400))).toBeCloseTo(mean(profile.slice(100, 200)), 1);
});

test("a dropout to digital silence leaves the scale alone", () => {
  const profile = profileOf(runs([10, 200], [0, 20], [10, 50]));
  expect(profile[215]).toBeCloseTo(0, 4);
  expect(mean(profile.slice(225))).toBeCloseTo(mean(profile.slice(100, 200)), 1);
});
