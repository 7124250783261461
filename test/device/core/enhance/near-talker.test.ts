import { expect, test } from "vitest";
import { NearTalker } from "../../../../device/core/enhance/near-talker.ts";

const sound = (frames, nearDb, loud = true, peak = false) => ({ frames, nearDb, loud, peak });
const quiet = (frames) => sound(frames, 0, false);
const WORD = sound(30, 6);

/** How many of hinted, likely and sure hold afterwards. */
function proofAfter(...sounds) {
  const talker = new NearTalker();
  for (const { frames, nearDb, loud, peak } of sounds)
    for (let frame = 0; frame < frames; frame++) talker.push(nearDb, loud, peak);
  return talker.hinted + talker.likely + talker.sure;
}

test("a near word is sure, and a click, a distant voice and an uneven background are nothing", () => {
  const sounds = [WORD, sound(3, 12), sound(6000, 2.5), sound(500, 6, false)];
  expect(sounds.map((one) => proofAfter(one))).toEqual([3, 0, 0, 0]);
});

test("what only just seems near is a hint for two seconds", () => {
  expect([150, 250].map((frames) => proofAfter(sound(4, 4), quiet(frames)))).toEqual([1, 0]);
});

test("the proof fades within 40 s, and at once under a loud voice that is not near", () => {
  expect([1000, 3000, 3800, 4000].map((frames) => proofAfter(WORD, quiet(frames)))).toEqual([3, 2, 1, 0]);
  expect(proofAfter(WORD, sound(20, 0, true, true))).toBe(0);
});

test("it fades in muted time too", () => {
  const talker = new NearTalker();
  for (let frame = 0; frame < 30; frame++) talker.push(6, true, false);
  talker.wait(4000);
  expect(talker.hinted).toBe(false);
});

test("in a stream's first 0.3 s alone, a primary that is plainly louder is a hint for half a second", () => {
  const hintedAfter = (leadFrame, leadDb, frames) => {
    const talker = new NearTalker();
    for (let frame = 0; frame < frames; frame++) {
      talker.push(0, false, false);
      talker.pushLead(frame === leadFrame ? leadDb : 0);
    }
    return talker.hinted;
  };
  expect([hintedAfter(10, 2.5, 55), hintedAfter(10, 2.5, 65)]).toEqual([true, false]);
  expect([hintedAfter(10, 1.5, 20), hintedAfter(31, 9, 40)]).toEqual([false, false]);
});
