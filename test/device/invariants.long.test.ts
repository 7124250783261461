import fc from "fast-check";
import { expect, test } from "vitest";
import { METHODS, NUMERIC_OPTIONS, SAMPLE_RATES } from "../../device/option-table.ts";
import { recordingDetector, seededRandom } from "../support/audio.ts";
import { CAR, toSamples } from "../support/signals.ts";
import { INSPECTED, nonFinite } from "./state.ts";

const numbers = Object.fromEntries(
  NUMERIC_OPTIONS.map(({ name, min, max, integer }) => {
    const range = { min, max: Math.min(max, name.endsWith("Ms") ? 600 : max), noNaN: true };
    return [
      name,
      fc.oneof(
        fc.constantFrom(undefined, min, max),
        fc.constant(undefined),
        integer ? fc.integer(range) : fc.double(range),
      ),
    ];
  }),
);
const anyOptions = fc
  .record({
    ...numbers,
    sampleRate: fc.constantFrom(...SAMPLE_RATES),
    channels: fc.constantFrom(1, 2),
    method: fc.constantFrom(...METHODS),
    words: fc.boolean(),
    pitch: fc.boolean(),
  })
  .filter(
    ({ method, channels, pitchMinHz = 100, pitchMaxHz = 100.5 }) =>
      (method !== "canceller" || channels === 2) && Math.fround(pitchMinHz) < Math.fround(pitchMaxHz),
  );

const WAVES = [
  () => 0,
  (i) => CAR.samples[(50000 + i) % CAR.samples.length] / 16000,
  (i) => CAR.samples[(50000 + (i >> 1)) % CAR.samples.length] / 16000,
  (_, random) => 2 * random() - 1,
  (i) => Math.sin(i / 9),
  (i) => (i & 1 ? 1 : -1),
  (i) => (i % 997 === 0 ? 1 : 0),
];
const anyPieces = fc.array(
  fc.record({
    wave: fc.nat(WAVES.length - 1),
    level: fc.constantFrom(1, 300, 16000, 1e6),
    length: fc.oneof(fc.nat(500), fc.integer({ min: 8000, max: 40000 })),
    action: fc.constantFrom("none", "none", "none", "flush", "mute"),
  }),
  { minLength: 3, maxLength: 8 },
);

test("for any samples and options, values are finite and segments and words are ordered and disjoint", () => {
  let segmentsSeen = 0;
  fc.assert(
    fc.property(anyOptions, anyPieces, (options, pieces) => {
      const { detector, result } = recordingDetector({ ...options, ...INSPECTED });
      const random = seededRandom(7);
      for (const { wave, level, length, action } of pieces) {
        detector.muted = action === "mute";
        detector.push(toSamples(Array.from({ length }, (_, i) => level * WAVES[wave](i, random))));
        if (action === "flush") detector.flush();
        expect(nonFinite(detector)).toEqual([]);
      }
      detector.flush();
      expect(result.faults.map(({ kind }) => kind)).not.toContain("restarted");

      const sane = ({ speech, energy, pitch }) =>
        speech >= 0 && speech <= 1 && Number.isFinite(energy + pitch);
      expect(result.frames.filter((frame) => !sane(frame))).toEqual([]);
      const times = result.segments.flatMap(({ start, end, words }) => {
        expect(end).toBeGreaterThan(start);
        expect(words.length > 0).toBe(options.words);
        return [start, ...words.flatMap((word) => [word.start, word.end]), end];
      });
      expect([0, ...times, detector.time]).toEqual([0, ...times, detector.time].toSorted((a, b) => a - b));
      segmentsSeen += result.segments.length;
    }),
    { seed: 3, numRuns: 150 },
  );
  expect(segmentsSeen).toBeGreaterThan(50);
});
