import { describe, expect, test } from "vitest";
import { Commands } from "../../../device/commands.ts";
import { Detector } from "../../../device/index.ts";
import { detect, recordingDetector, seededRandom } from "../../support/audio.ts";
import { SENTENCES, WORDS } from "../../support/clips.ts";
import { fan, hiss, rumble } from "../../support/noises.ts";
import { direct } from "../../support/scene.ts";
import { resample } from "../../support/signals.ts";
import { ENGLISH, listen, namesIn, paced, spoken, taught, TWENTY } from "../../support/takes.ts";

const textsOf = (clips) => clips.map(({ text }) => text);
const nulls = (clips) => clips.map(() => null);
const [KNOWN, UNKNOWN] = [WORDS.slice(0, 5), [...WORDS.slice(5), ENGLISH[0], SENTENCES[2]]];
const commands = taught(KNOWN);
const few = spoken([KNOWN[3], UNKNOWN[0], KNOWN[1]], { seed: 5 });
const FEW = ["quattro", null, "uno"];

describe("taught words are named, and others are not,", () => {
  test.each([
    ["in quiet", {}],
    ["25 dB more softly", { levelDb: -50, snrDb: 30 }],
    ["in a car", { noise: rumble, snrDb: 3 }],
    ["beside a fan", { noise: fan, snrDb: 10 }],
    ["in hiss", { noise: hiss, snrDb: 10 }],
    ["after long waits", { pause: 8, snrDb: 20 }],
    ["with two microphones", { paths: [direct(), direct(-9, 8)], snrDb: 15 }],
  ])("%s", (_, scene) => {
    const samples = spoken([...KNOWN, ...UNKNOWN], { seed: 7, ...scene });
    const ends = listen(samples, { commands, channels: scene.paths?.length ?? 1 });
    expect(ends.map(({ command }) => command)).toEqual([...textsOf(KNOWN), ...nulls(UNKNOWN)]);
    for (const { command, confidence } of ends) expect(confidence >= 0.5).toBe(command !== null);
  });

  test.each(["entropy", "edge", "harmonic"])("under %s", (method) => {
    expect(namesIn(few, commands, { method })).toEqual(FEW);
  });

  test.each([8000, 48000])("at %i Hz, though they were taught at 16 kHz", (sampleRate) => {
    expect(namesIn(resample({ samples: few, channels: 1 }, sampleRate), commands, { sampleRate })).toEqual(
      FEW,
    );
  });

  test("when one is all that there is", () => {
    const others = [...WORDS.toSpliced(3, 1), ...ENGLISH, ...SENTENCES];
    expect(namesIn(spoken([WORDS[3], ...others]), taught([WORDS[3]]))).toEqual(["quattro", ...nulls(others)]);
  });
});

test("an empty set names nothing", () => {
  expect(listen(few, { commands: new Commands() })).toMatchObject(
    Array(3).fill({ command: null, confidence: 0 }),
  );
});

test("nor is a piece of an utterance named", () => {
  expect(new Set(namesIn(spoken([KNOWN[3]]), commands, { maxSpeechMs: 400 }))).toEqual(new Set([null]));
});

test("commandSensitivity trades misses for false acceptances, also while running", () => {
  const slurred = [0.7, 0.76, 0.82, 0.88].map((pace) => paced(KNOWN[3], pace));
  const samples = spoken([...slurred, ...UNKNOWN], { snrDb: 12 });
  const runs = [0, 0.5, 1].map((commandSensitivity) => listen(samples, { commands, commandSensitivity }));
  const [strict, usual, lax] = runs.map((ends) => ends.filter(({ command }) => command).length);
  expect(strict).toBeLessThan(usual);
  expect(usual).toBeLessThan(lax);
  const tuned = listen(samples, {
    commands,
    onSpeechStart() {
      this.commandSensitivity = 1;
    },
  });
  expect(tuned).toEqual(runs[2]);
});

test("twenty commands change no bound, and delay no callback", () => {
  const samples = spoken(TWENTY, { pause: 0.5, seed: 3 });
  const named = detect(samples, { channels: 1, commands: taught(TWENTY) }).segments;
  expect(named.map(({ command }) => command)).toEqual(textsOf(TWENTY));
  const timesOf = ({ start, end, startReported, endReported }) => [start, end, startReported, endReported];
  expect(named.map(timesOf)).toEqual(detect(samples, { channels: 1 }).segments.map(timesOf));
});

test("a short minSilenceMs, or a flush just after the word, still gives its name", () => {
  expect(namesIn(spoken([KNOWN[1], KNOWN[0]]), commands, { minSilenceMs: 30 })).toEqual(["uno", "zero"]);
  expect(namesIn(spoken([KNOWN[1]], { pause: 0.05 }), commands)).toEqual(["uno"]);
});

test("results depend neither on the pushes nor on the callbacks", () => {
  const { detector, result } = recordingDetector({ channels: 1, commands, words: true });
  const random = seededRandom(4);
  for (let at = 0; at < few.length;) detector.push(few.subarray(at, (at += Math.ceil(700 * random()))));
  const outcome = ({ start, end, command, confidence }) => [start, end, command, confidence];
  expect(result.segments.map(outcome)).toEqual(listen(few, { commands }).map(outcome));
});

test("the memory does not depend on the set, and is not taken without one", () => {
  const memory = (set) => Detector.memoryFor({ channels: 2, commands: set });
  expect(memory(commands)).toBe(memory(new Commands()));
  expect(memory(undefined)).toBeLessThan(memory(commands) - 5000);
});
