import { expect, test } from "vitest";
import { EntropyEndpointer } from "../../../../../device/core/detect/entropy/endpointer.ts";
import { EnergyFloor } from "../../../../../device/core/features/floor.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../../../../../device/core/frames.ts";
import { settingsFor } from "../../../../support/settings.ts";
import { runs } from "./signals.ts";

const NOISE = 1.4;

/** What the endpointer says of each frame of a profile, with the energy that would give that profile. */
function judge(profile, options = {}) {
  const endpointer = new EntropyEndpointer(settingsFor(options));
  const floor = new EnergyFloor();
  const results = [...profile, ...runs([NOISE, endpointer.delayFrames])].map((bits) => {
    const energyDb = 20 + 6.02 * bits;
    floor.push(energyDb);
    endpointer.push({ entropy: bits, energyDb, floor: floor.reading });
    const { verdict, score, threshold } = endpointer;
    return { verdict, score, threshold };
  });
  return results.slice(endpointer.delayFrames);
}

const countOf = (results, verdict) => results.filter((result) => result.verdict === verdict).length;

test.each([0.8, 1, 1.5])("the threshold is equation 3 with μ = %d", (entropyMu) => {
  const { threshold } = judge(runs([NOISE, 200], [5.4, 50]), { entropyMu })[220];
  expect(threshold).toBeCloseTo((5.4 - NOISE) / 2 + entropyMu * NOISE, 1);
});

test("speech is what lies over the threshold, as in equation 4", () => {
  const results = judge(runs([NOISE, 200], [6.4, 30], [NOISE, 50], [3.4, 30], [NOISE, 50], [4.4, 30]));
  expect([215, 250, 295, 375].map((i) => results[i].verdict)).toEqual([
    VERDICT_SPEECH,
    VERDICT_QUIET,
    VERDICT_WEAK,
    VERDICT_SPEECH,
  ]);
  for (const { verdict, score } of results) expect(score >= 0.5).toBe(verdict === VERDICT_SPEECH);
});

test("a profile with no contrast has no speech", () => {
  const ripple = Array.from({ length: 1000 }, (_, i) => NOISE + 0.1 * Math.sin(i / 5));
  expect(countOf(judge(ripple), VERDICT_SPEECH)).toBe(0);
});

test("a word is lengthened only by the part of its decay that noise hides", () => {
  const extraFrames = (bits) =>
    300 - 30 - countOf(judge(runs([NOISE, 200], [bits, 30], [NOISE, 70])), VERDICT_QUIET);
  expect(extraFrames(NOISE + 5)).toBeLessThanOrEqual(1);
  expect(extraFrames(NOISE + 1)).toBeGreaterThan(10);
  expect(extraFrames(NOISE + 1)).toBeLessThan(25);
});
