import fc from "fast-check";
import { expect, test } from "vitest";
import {
  Segmenter,
  STEP_END,
  STEP_FRAME,
  STEP_NONE,
  STEP_START,
} from "../../../../device/core/segment/segmenter.ts";
import { settingsFor } from "../../../support/settings.ts";

/** `pattern` has a character a frame: quiet ".", weak "w" and speech "S". Gives [start, end) in frames. */
function segment(pattern, options = {}) {
  const segmenter = new Segmenter(settingsFor({ minSpeechMs: 40, minSilenceMs: 50, ...options }));
  const segments = [];
  const collect = (now) => {
    for (let step; (step = segmenter.next()) !== STEP_NONE;) {
      const frame = now - segmenter.age;
      expect(segmenter.age).toBeLessThanOrEqual(Math.max(segmenter.maxStartAge, segmenter.maxPauseAge));
      if (step === STEP_START) segments.push([frame, frame]);
      if (step === STEP_FRAME) expect(frame).toBe(segments.at(-1)[1]++);
      if (step === STEP_END) expect(frame + 1).toBe(segments.at(-1)[1]);
    }
  };
  [...pattern].forEach((character, now) => {
    segmenter.push(".wS".indexOf(character));
    collect(now);
  });
  segmenter.finish();
  collect(pattern.length - 1);
  return segments.map((pair) => pair.join("-")).join(" ");
}

test.each([
  ["a run of the minimum length", "..SSSS......", "2-6"],
  ["a shorter run on its own is dropped", "..SSS.......", ""],
  ["a shorter pause merges", "SSSS....SSSS.....", "0-12"],
  ["a pause of the minimum length parts", "SSSS.....SSSS", "0-4 9-13"],
  ["a short run joins the long one before it", "SSSS...S......", "0-8"],
  ["and the long one just after it", ".S..SSSS......", "1-8"],
  ["weak frames open nothing", ".wwwwwwwwww...", ""],
  ["but count next to speech", ".wwSww......", "1-6"],
  ["and not apart from it", "SSSS..www.....", "0-4"],
  ["a pause ends where the weak start of more speech begins", "SSSS....wwwS.....", "0-12"],
  ["the end of the stream closes an utterance", "..SSSSS", "2-7"],
])("%s", (_, pattern, expected) => {
  expect(segment(pattern)).toBe(expected);
});

test("the maximum length cuts utterances into pieces that tile them", () => {
  const runs = fc.array(fc.tuple(fc.constantFrom(".", "w", "S"), fc.integer({ min: 1, max: 30 })), {
    maxLength: 20,
    size: "max",
  });
  fc.assert(
    fc.property(runs, fc.integer({ min: 1, max: 25 }), (parts, most) => {
      const pattern = parts.map(([character, count]) => character.repeat(count)).join("");
      const pieces = segment(pattern)
        .split(" ")
        .filter(Boolean)
        .flatMap((pair) => {
          const [start, end] = pair.split("-").map(Number);
          return Array.from(
            { length: Math.ceil((end - start) / most) },
            (_, i) => `${start + i * most}-${Math.min(start + (i + 1) * most, end)}`,
          );
        });
      expect(segment(pattern, { maxSpeechMs: 10 * most })).toBe(pieces.join(" "));
    }),
    { seed: 1, numRuns: 100 },
  );
});
