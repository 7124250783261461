import { expect, test } from "vitest";
import { PairNeed } from "../../../../../device/core/detect/auto/pair-need.ts";
import { Cancellation } from "../../../../../device/core/enhance/cancellation.ts";

/** After a second of background. Each part is `[seconds, nearDb, talkerKnown]`. */
function heededAfter(...parts) {
  const [need, frame] = [new PairNeed(), new Cancellation()];
  let heeded;
  for (const [seconds, nearDb, talkerKnown = false] of [[1, 0], ...parts]) {
    Object.assign(frame, { nearDb, loud: nearDb !== 0 });
    for (let i = 0; i < 100 * seconds; i++) heeded = need.push(frame, talkerKnown);
  }
  return heeded;
}

test("the pair is heeded for a sound at either microphone, but not for a tick or a distant sound", () => {
  const sounds = [
    [0.1, 6],
    [0.1, -6],
    [0.03, 6],
    [5, 2],
  ];
  expect(sounds.map((sound) => heededAfter(sound))).toEqual([true, true, false, false]);
});

test("a sided sound that proves to be no near talker is let go within seconds", () => {
  expect([2, 4].map((seconds) => heededAfter([0.1, 6], [seconds, 0]))).toEqual([true, false]);
  expect(heededAfter([0.1, 6], [50, 0, true])).toBe(true);
});
