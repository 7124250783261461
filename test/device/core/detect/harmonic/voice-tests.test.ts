import { expect, test } from "vitest";
import { MOVEMENT_UNIT, Traits } from "../../../../../device/core/detect/harmonic/traits.ts";
import { VoiceTests } from "../../../../../device/core/detect/harmonic/voice-tests.ts";
import { settingsFor } from "../../../../support/settings.ts";

const VOICE = { frames: 20, hz: 150, lines: 6, neighbours: 5, sharePercent: 95, movement: 0.01 };

function evidence(changes, options = {}) {
  const { frames, hz, lines, neighbours, sharePercent, movement } = { ...VOICE, ...changes };
  const traits = new Traits(1);
  traits.salienceDb[0] = 20;
  traits.strengthDb[0] = 40;
  traits.lineCount[0] = lines;
  traits.neighbours[0] = neighbours;
  traits.sharePercent[0] = sharePercent;
  traits.movement[0] = movement / MOVEMENT_UNIT;
  const tests = new VoiceTests(settingsFor(options));
  for (let frame = 0; frame < frames; frame++) tests.add(traits, 0, hz);
  return tests.evidenceDb();
}

test("a syllable that passes every test keeps the whole strength of its lines", () => {
  expect(evidence({})).toBeCloseTo(40, 3);
});

test.each([
  ["no two lines have consecutive orders", { neighbours: 0 }],
  ["nearly all lines are outside it", { sharePercent: 8 }],
  ["F0 is under 50 Hz", { hz: 49 }],
  ["F0 is over 500 Hz", { hz: 501 }],
  ["its lines are level", { movement: 0 }],
  ["its lines move sharply", { movement: 0.1 }],
  ["it lasts 20 ms", { frames: 2 }],
  ["it lasts 2 s", { frames: 200 }],
  ["it has two lines", { lines: 2, neighbours: 1 }],
])("it has no evidence if %s", (_, changes) => {
  expect(evidence(changes)).toBeCloseTo(0, 6);
});

test("a child's voice needs only the lines that fit the image", () => {
  expect(evidence({ hz: 480, lines: 3, neighbours: 2 }, { harmonicMinLines: 5 })).toBeCloseTo(40, 3);
});

test("the range and the number of lines are options", () => {
  expect(evidence({}, { pitchMinHz: 200 })).toBe(0);
  expect(evidence({}, { pitchMaxHz: 140 })).toBe(0);
  expect(evidence({}, { harmonicMinLines: 7 })).toBe(0);
  expect(evidence({ lines: 2, neighbours: 1 }, { harmonicMinLines: 2 })).toBeCloseTo(40, 3);
});
