// Taught commands in a room, under a television, in running talk and beside a grammar; and phrases that are only nearly them.
import { describe, expect, test } from "vitest";
import { Commands } from "../../../device/commands.ts";
import { Detector } from "../../../device/index.ts";
import { Phrases } from "../../../device/phrases.ts";
import { compile } from "../../../grammar/compile.ts";
import { convolve } from "../../../host-sim/scene/convolve.ts";
import { detect } from "../../support/audio.ts";
import { MARGIN_SECONDS, SENTENCES, WORDS } from "../../support/clips.ts";
import { fan } from "../../support/noises.ts";
import { SAID } from "../../support/phrases.ts";
import { Scene } from "../../support/scene.ts";
import { expectNear, gaussian, RATE } from "../../support/signals.ts";
import { ENGLISH, listen, namesIn, paced, spoken, taught } from "../../support/takes.ts";
import { echoOf, feed, prompts, roomWith } from "../echo/rig.ts";

const [zero, uno, due, quattro, cinque] = WORDS;
const KNOWN = [zero, uno, due, quattro, cinque];
const commands = taught(KNOWN);
const textsOf = (clips) => clips.map(({ text }) => text);

/** In one breath. */
function joined(...clips) {
  const margin = MARGIN_SECONDS * RATE;
  const parts = clips.map(({ samples }, i) =>
    samples.subarray(i > 0 ? margin : 0, i < clips.length - 1 ? -margin : undefined),
  );
  const samples = Float32Array.from(parts.flatMap((part) => [...part]));
  return { text: textsOf(clips).join(" "), samples, seconds: samples.length / RATE - 2 * MARGIN_SECONDS };
}

test.each([1, 2, 3])("words that were taught close by are named across room %i", (seed) => {
  const random = gaussian(seed);
  const response = Float32Array.from({ length: 6000 }, (_, i) =>
    i === 0 ? 0.7 : 0.03 * random() * Math.exp(-i / 900),
  );
  const paths = [(samples) => convolve(Float32Array.from([...samples, ...Array(6000).fill(0)]), response, 0)];
  const samples = spoken([...KNOWN, WORDS[6]], { paths, noise: fan, snrDb: 20, pause: 1.2, seed });
  expect(namesIn(samples, commands)).toEqual([...textsOf(KNOWN), null]);
});

test("over a television they are named with their own bounds, without waiting for it to pause", () => {
  const scene = new Scene(16).addToEach(fan, -60, 1);
  const talk = Object.values(SAID);
  for (let [at, i] = [0, 0]; at < 16; at += talk[i++ % talk.length].seconds)
    scene.add(talk[i % talk.length].samples, -42, { at });
  KNOWN.forEach((clip, i) => scene.say(clip, -25, 2 + 2.7 * i));
  const named = detect(scene.toSamples(), { channels: 1, commands }).segments.filter(
    ({ command }) => command,
  );
  expect(named.map(({ command }) => command)).toEqual(textsOf(KNOWN));
  expectNear(named, scene.labels, 0.35);
  expect(Math.max(...named.map(({ end, endReported }) => endReported - end))).toBeLessThan(0.8);
});

test("over the device's own prompt, 10 dB under its echo, a command that is alone is named and other words are not", () => {
  const played = prompts(9);
  const heard = WORDS.flatMap((clip, i) => {
    const scene = roomWith(echoOf(played, { gainDb: 0, drive: 0.3, seed: i }));
    scene.say(paced(clip, 0.98), -32, 3 + 0.2 * i);
    scene.say(WORDS[(i + 3) % WORDS.length], -32, 6.5);
    const names = [];
    const onSpeechEnd = ({ command, start }) => command && names.push(start < 6 ? "own" : "other");
    feed(
      new Detector({ channels: 1, echo: true, commands: taught([clip]), onSpeechEnd }),
      scene.toSamples(),
      played,
    );
    return names;
  });
  expect(heard).not.toContain("other");
  expect(heard.length).toBeGreaterThanOrEqual(0.85 * WORDS.length);
});

describe("of a taught phrase", () => {
  const phrase = joined(cinque, due, quattro);
  const sibling = joined(cinque, due, WORDS[6]);
  const set = taught([phrase]);

  test("the first three quarters, another ending and a longer phrase are not it", () => {
    const part = {
      seconds: 0.72 * phrase.seconds,
      samples: phrase.samples.subarray(0, 0.72 * phrase.samples.length),
    };
    expect(namesIn(spoken([phrase, part, sibling, joined(phrase, zero)]), set)).toEqual([
      phrase.text,
      null,
      null,
      null,
    ]);
  });

  test("one with the same beginning can be taught too, and each is then named", () => {
    const both = taught([sibling], new Commands(set.save()));
    expect(namesIn(spoken([sibling, phrase]), both)).toEqual([sibling.text, phrase.text]);
  });
});

describe("wakeCommands", () => {
  const options = { channels: 1, commands, wakeCommands: ["quattro"] };

  test("are spotted in running talk, and are no command", () => {
    const clips = [joined(SENTENCES[0], quattro, SENTENCES[2]), SENTENCES[1], quattro, uno];
    const { wakes, segments } = detect(spoken(clips), options);
    expect(wakes.map(({ text }) => text)).toEqual(["quattro", "quattro"]);
    const start = 0.7 + SENTENCES[0].seconds;
    expectNear(wakes.slice(0, 1), [{ start, end: start + quattro.seconds }], 0.15);
    expect(wakes[0].reported - wakes[0].end).toBeLessThan(0.5);
    expect(segments.map(({ command }) => command).slice(-2)).toEqual([null, "uno"]);
  });

  test("end a sleep, and what follows in the same breath is named, taught or typed", () => {
    const phrases = new Phrases(compile("#JSGF V1.0; grammar g; public <move> = go (forward | back);"));
    const clips = [uno, joined(quattro, cinque), due, joined(quattro, SAID["slt: go forward"])];
    const { segments } = detect(spoken(clips, { pause: 1.5 }), { ...options, phrases, awakeMs: 500 });
    expect(segments.map(({ command, text }) => [command, text])).toEqual([
      ["cinque", null],
      ["move", "go forward"],
    ]);
  });

  test("may name one that is yet to be taught, and need commands", () => {
    const wakes = [];
    const later = {
      commands: new Commands(),
      wakeCommands: ["name"],
      onWake: ({ text }) => wakes.push(text),
    };
    listen(spoken([paced(cinque, 1.03), zero, cinque]), later, ["name"]);
    expect(wakes).toEqual(["name"]);
    expect(() => new Detector({ channels: 1, wakeCommands: ["name"] })).toThrow(
      "wakeCommands needs the option commands",
    );
    expect(() => new Detector({ channels: 1, commands, wakeCommands: "name" })).toThrow("an array of names");
  });
});

test.each(KNOWN)("a typed wake phrase and the taught command $text may come in one breath", (clip) => {
  const phrases = new Phrases(compile("#JSGF V1.0; grammar g; public <wake> = hey robot;"));
  const wake = SAID["slt: hey robot"];
  const { wakes, segments } = detect(spoken([joined(wake, clip), wake]), { channels: 1, commands, phrases });
  expect([wakes.map(({ text }) => text), segments.map(({ command }) => command)]).toEqual([
    ["hey robot", "hey robot"],
    [clip.text, null],
  ]);
});

test("an odd first take gives way to two that agree, and not to two that do not", () => {
  const run = (...takes) => {
    const set = taught([uno], taught([due]));
    const ends = listen(
      spoken(takes),
      { commands: set },
      takes.map(() => "new"),
    );
    const named = namesIn(spoken([ENGLISH[2], quattro, due]), new Commands(set.save()));
    return [ends.map(({ taught, refused }) => taught ?? refused.reason), set.takes("new"), named];
  };
  expect(run(ENGLISH[2], paced(quattro, 0.97), paced(quattro, 1.04))).toEqual([
    ["new", "unlike-takes", "new"],
    2,
    [null, "new", "due"],
  ]);
  expect(run(ENGLISH[2], quattro, cinque)).toEqual([
    ["new", "unlike-takes", "unlike-takes"],
    1,
    ["new", null, "due"],
  ]);
});

test("a set that was saved and opened again gives the same confidence as the one that was taught", () => {
  const confidences = (set) =>
    listen(spoken(WORDS, { snrDb: 15 }), { commands: set }).map(({ confidence }) => confidence);
  expect(confidences(new Commands(commands.save()))).toEqual(confidences(commands));
});
