import { describe, expect, test } from "vitest";
import { Commands } from "../../../device/commands.ts";
import { Detector } from "../../../device/index.ts";
import { SENTENCES, WORDS } from "../../support/clips.ts";
import { RATE } from "../../support/signals.ts";
import { ENGLISH, listen, namesIn, paced, spoken, taught } from "../../support/takes.ts";
import { takeOf, written } from "./layout.ts";

const [zero, uno, due, quattro] = WORDS;
const SAVED = taught([zero, uno]).save();
const word = spoken([due]);

function teacher(options = {}) {
  const [commands, ends] = [new Commands(SAVED), []];
  const detector = new Detector({ channels: 1, commands, onSpeechEnd: (end) => ends.push(end), ...options });
  return { commands, ends, detector };
}

test("a take is kept, is no command, and is known at once", () => {
  const commands = new Commands();
  const ends = listen(spoken([paced(due, 1.04), due, quattro]), { commands }, ["two"]);
  expect(ends).toMatchObject([
    { taught: "two", refused: null, command: null, confidence: 0 },
    { taught: null, refused: null, command: "two" },
    { taught: null, refused: null, command: null },
  ]);
  expect([commands.names, commands.takes("two"), commands.takes("four")]).toEqual([["two"], 1, 0]);
});

describe("a take is refused, and spoils nothing, when it is", () => {
  const blip = { seconds: 0.08, samples: due.samples.subarray(0.12 * RATE, 0.2 * RATE) };
  test.each([
    ["too-short", "new", spoken([blip]), { method: "entropy", minSpeechMs: 50 }, /under 0\.15 s/],
    ["too-long", "new", spoken([SENTENCES[1]]), { minSilenceMs: 500 }, /over 2\.5 s/],
    ["too-long", "new", word, { maxSpeechMs: 250 }, /cut in pieces/],
    ["too-noisy", "new", spoken([due], { snrDb: 5 }), {}, /nearer the microphone/],
    ["unlike-takes", "zero", spoken([ENGLISH[2]]), {}, /other takes of "zero"/],
    ["like-another", "new", spoken([uno]), {}, /sounded like "uno"/],
    ["like-another", "zero", spoken([uno]), {}, /sounded like "uno"/],
  ])("%s (%s)", (reason, name, samples, options, message) => {
    const commands = new Commands(SAVED);
    const [end] = listen(samples, { commands, ...options }, [name]);
    const like = reason === "like-another" ? "uno" : null;
    expect(end).toMatchObject({ taught: null, command: null, refused: { name, reason, like } });
    expect(end.refused.message).toMatch(message);
    expect(commands.save()).toEqual(SAVED);
  });
});

describe("the limits", () => {
  const filled = (count, takes) =>
    new Commands(written(Array.from({ length: count }, (_, i) => [`${i}`, Array(takes).fill(takeOf(1))])));

  test("are stated, and teach says which one it would pass", () => {
    expect([Commands.MAX_COMMANDS, Commands.MAX_TAKES]).toEqual([64, 5]);
    const teach = (commands, name) => () => new Detector({ channels: 2, commands }).teach(name);
    expect(teach(filled(64, 1), "new")).toThrow(/there are 64 commands.*forget one/);
    expect(teach(filled(1, 5), "0")).toThrow(/"0" has 5 takes/);
    expect(teach(filled(64, 4), "0")).not.toThrow();
    expect(teach(filled(0, 0), "")).toThrow(RangeError);
    expect(teach(filled(0, 0), "é".repeat(32768))).toThrow(/1 to 65535 bytes, not 65536/);
    expect(teach(filled(0, 0), 7)).toThrow(TypeError);
    expect(teach(undefined, "a")).toThrow(/needs the option commands/);
    expect(() => new Detector({ channels: 2, commands: SAVED })).toThrow(/must be a Commands/);
  });

  test("hold when another detector fills the set first", () => {
    const commands = filled(63, 1);
    const { detector: late, ends } = teacher({ commands });
    late.teach("late");
    listen(spoken([quattro]), { commands }, ["early"]);
    late.push(word);
    expect(ends).toMatchObject([{ taught: null, refused: { reason: "full" } }]);
    expect(commands.names.at(-1)).toBe("early");
  });
});

test("teach passes over an utterance that has begun, and lasts until its take ends", () => {
  const states = [];
  const { detector, ends } = teacher({
    onSpeechStart() {
      if (ends.length === 0) this.teach("due");
      states.push(this.teaching);
    },
  });
  detector.push(spoken([uno, due, zero]));
  expect(ends.map(({ command, taught }) => [command, taught])).toEqual([
    ["uno", null],
    [null, "due"],
    ["zero", null],
  ]);
  expect(states).toEqual(["due", "due", null]);
});

test.each([
  ["teach(null)", (detector) => detector.teach(null)],
  ["reset", (detector) => detector.reset()],
])("%s cancels it", (_, cancel) => {
  const { detector, ends, commands } = teacher();
  detector.teach("new");
  cancel(detector);
  detector.push(spoken([uno]));
  expect([detector.teaching, ends[0].command, commands.save()]).toEqual([null, "uno", SAVED]);
});

test("a command that is forgotten, at any moment of the matching, is not named, and the others keep their names", () => {
  const samples = spoken([uno], { pause: 0.9 });
  for (const [forgotten, wanted] of [
    ["uno", null],
    ["zero", "uno"],
  ])
    for (let time = 1.2; time < 1.6; time += 0.05) {
      const { detector, ends, commands } = teacher();
      const at = Math.round(time * RATE);
      detector.push(samples.subarray(0, at));
      if (ends.length > 0) continue;
      commands.forget(forgotten);
      detector.push(samples.subarray(at));
      expect(ends.map(({ command }) => command)).toEqual([wanted]);
    }
});

test("a forgotten name can be taught another word", () => {
  const commands = new Commands(SAVED);
  commands.forget("zero");
  taught([{ ...due, text: "zero" }], commands);
  expect(namesIn(spoken([zero, uno, due]), commands)).toEqual([null, "uno", "zero"]);
});
