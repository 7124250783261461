import { expect, test } from "vitest";
import { NearTalker } from "../../../../../device/core/detect/auto/near-talker.ts";

/** Each part is `[seconds, close, speaking]`, where `speaking` is given the frame's number. */
function knownAfter(...parts) {
  const talker = new NearTalker();
  for (const [seconds, close, speaking] of parts)
    for (let i = 0; i < 100 * seconds; i++) talker.push(close, speaking(i));
  return talker.known;
}

const [always, never] = [() => true, () => false];
const WORD = [0.3, 6, always];

test("a near talker is known after a word, but not after a click or a distant voice", () => {
  expect([WORD, [0.05, 6, always], [5, 6, never], [60, -3, always]].map((part) => knownAfter(part))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test("a word that only just seems near is believed for two seconds, however much distant speech follows", () => {
  const doubtful = [0.4, 3.25, always];
  expect([1.5, 2.5].map((seconds) => knownAfter(doubtful, [seconds, -3, always]))).toEqual([true, false]);
});

test("a radio keeps them in mind for an hour", () => {
  expect(knownAfter(WORD, [3600, -3, (i) => i % 300 < 220])).toBe(true);
});

test("a minute of quiet lets them go, and a distant word now and then does not prevent that", () => {
  expect([59, 61].map((seconds) => knownAfter(WORD, [seconds, -3, never]))).toEqual([true, false]);
  expect(knownAfter(WORD, [90, -3, (i) => i % 500 < 50])).toBe(false);
});

test("a long word from a metre away, whose logit reaches 3.3, does not shut out that talker's next", () => {
  expect(knownAfter([0.5, 3.3, always], [2.5, -3, never])).toBe(false);
});
