import { expect, test } from "vitest";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../../../device/core/frames.ts";
import { explainMisses, looseningsOf, passedOver } from "../../../host-sim/report/passed-over.ts";

const VERDICTS = {
  ".": { verdict: VERDICT_QUIET },
  w: { verdict: VERDICT_WEAK },
  S: { verdict: VERDICT_SPEECH },
  E: { verdict: VERDICT_SPEECH, veto: "echo" },
};
/** Each letter of `picture` is 50 ms, from 10 s on. */
const explain = (picture, segments = [], tuning = {}, tried = []) =>
  passedOver(
    { from: 10, segments, verdicts: [...picture].flatMap((letter) => Array(5).fill(VERDICTS[letter])) },
    tuning,
    tried,
  ).map(({ start, end, reasons, flag }) => [start, end, reasons.join(), flag]);

test("tells a sound that was never sure from one that was too short", () => {
  expect(explain("..ww.w...S...w..SSS.", [{ start: 10.8, end: 10.95 }])).toEqual([
    [10.1, 10.3, "unsure", undefined],
    [10.45, 10.5, "short", undefined],
    [10.65, 10.7, "unsure,short", undefined],
  ]);
});

test("a sound that auto was sure of is put down to what overruled it", () => {
  expect(explain("wEEw")).toEqual([[10, 10.2, "echo", undefined]]);
  expect(explain("wSSw", [], { minLevelDb: -20 })).toEqual([[10, 10.2, "quiet", undefined]]);
});

test("what leads up to an utterance is shown, unless it is a mere fringe", () => {
  expect(explain("wwwSSSw", [{ start: 10.15, end: 10.3 }])).toEqual([[10, 10.15, "unsure", undefined]]);
});

test("names the first flag under which the sound was found", () => {
  const tried = [
    { flag: "first", segments: [{ start: 11, end: 12 }] },
    { flag: "second", segments: [{ start: 10, end: 10.2 }] },
    { flag: "third", segments: [{ start: 10, end: 10.2 }] },
  ];
  expect(explain("wwww", [], {}, tried)).toEqual([[10, 10.2, "unsure", "second"]]);
});

test("a distant voice is shown though it stays under the threshold, but not one that was heard", () => {
  const heard = { start: 10.5, end: 10.6 };
  const anyone = { flag: "--talker any", reason: "distant", segments: [{ start: 10.1, end: 10.3 }, heard] };
  expect(explain("..........SS", [heard], {}, [anyone])).toEqual([[10.1, 10.3, "distant", "--talker any"]]);
});

test("a miss has the reasons of the sounds within it, and the first flag that finds any of it", () => {
  const [early, late] = [
    { start: 1, end: 3 },
    { start: 5, end: 8 },
  ];
  const sounds = [
    { start: 1, end: 1.2, reasons: ["unsure", "short"] },
    { start: 2, end: 2.5, reasons: ["unsure"] },
  ];
  const tried = [
    { flag: "first", segments: [{ start: 3, end: 5 }] },
    { flag: "second", segments: [{ start: 5, end: 5.5 }] },
  ];
  expect(explainMisses([early, late], sounds, tried)).toEqual([
    { ...early, reasons: ["unsure", "short"] },
    { ...late, reasons: ["under"], flag: "second" },
  ]);
});

test("only what can be loosened is tried", () => {
  const flags = (...args) => looseningsOf(...args).map(({ flag }) => flag);
  expect(flags({ sensitivity: 1, minSpeechMs: 0, minLevelDb: -Infinity }, 2)).toEqual([]);
  expect(flags({ sensitivity: 0.85, minLevelDb: -30, talker: "near" }, 2)).toEqual([
    "no --min-level-db",
    "--talker any",
    "--min-speech-ms 50",
    "--sensitivity 0.9",
    "--sensitivity 1",
  ]);
});
