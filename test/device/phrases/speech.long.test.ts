// The whole path with the real network. The voice may have been trained on, so these test the code and not the accuracy.
import { expect, test } from "vitest";
import { Detector } from "../../../device/index.ts";
import { INSPECTED } from "../../../device/inspect.ts";
import { Phrases } from "../../../device/phrases.ts";
import { detect, recordingDetector, seededRandom } from "../../support/audio.ts";
import { SENTENCES, WORDS } from "../../support/clips.ts";
import { hiss, rumble } from "../../support/noises.ts";
import { direct } from "../../support/scene.ts";
import { listen, paced, spoken, taught } from "../../support/takes.ts";
import { COMPILED, say } from "./spoken.ts";

const phrases = new Phrases(COMPILED);
const TEXTS = ["one five", "three", "eight six", "one six", "eight five"];
const TALK = spoken([say("eight six"), WORDS[3], say("six five three one five"), say("one"), say("six")]);
const OPTIONS = { channels: 1, phrases, awakeMs: 3000, words: true };

test.each([
  ["loudly", { levelDb: -15 }],
  ["softly", { levelDb: -50, snrDb: 25 }],
  ["after long waits", { pause: 8 }],
  ["in a car", { noise: rumble, snrDb: 10 }],
  ["on two microphones", { noise: hiss, snrDb: 20, paths: [direct(), direct(-9, 8)] }],
])("phrases that are said %s are named", (_, scene) => {
  const clips = [0.95, 1.05].flatMap((pace) => TEXTS.map((text) => paced(say(text), pace)));
  const texts = listen(spoken(clips, scene), { phrases, channels: scene.paths?.length ?? 1 }).map(
    ({ text }) => text,
  );
  expect(clips.filter(({ text }, i) => texts[i] === text).length).toBeGreaterThanOrEqual(8);
});

test("sentences in another language wake nothing and name nothing", () => {
  const { segments, wakes } = detect(spoken(SENTENCES), { channels: 1, phrases });
  expect(wakes).toBeUndefined();
  expect(segments.map(({ text }) => text)).toEqual([null, null, null]);
});

test("results depend neither on the pushes, nor on the engine, nor on what came before a reset", () => {
  const whole = detect(TALK, OPTIONS);
  expect(whole.wakes).toHaveLength(1);
  const random = seededRandom(1);
  const { detector, result } = recordingDetector({ ...OPTIONS, ...INSPECTED });
  detector.push(TALK.subarray(0, TALK.length >> 1));
  detector.reset();
  for (const list of Object.values(result)) list.length = 0;
  for (let at = 0; at < TALK.length;)
    detector.push(TALK.subarray(at, (at += Math.ceil(900 * random() ** 3))));
  detector.flush();
  expect(result).toEqual(whole);
});

test("nor on the callbacks", () => {
  const named = ({ start, end, text, confidence }) => ({ start, end, text, confidence });
  const options = { ...OPTIONS, postRollMs: 500 };
  expect(listen(TALK, options).map(named)).toEqual(detect(TALK, options).segments.map(named));
});

test("taught commands and typed rules work in one detector, also after a wake phrase", () => {
  const commands = taught([WORDS[3], WORDS[4]]);
  const samples = spoken([say("eight six"), WORDS[3], say("three"), WORDS[4]]);
  const namesIn = (audio, options) =>
    listen(audio, { phrases, commands, ...options }).map(({ command }) => command);
  expect(namesIn(samples)).toEqual(["pair", "quattro", "single", "cinque"]);
  expect(namesIn(samples, { expecting: ["single", "quattro"] })).toEqual([null, "quattro", "single", null]);
  expect(namesIn(spoken([say("six five three"), WORDS[4]], { pause: 0.1 }))).toEqual(["cinque"]);
});

test("memoryFor counts phrases, and the audio that awakeMs keeps", () => {
  const added = (options) =>
    Detector.memoryFor({ channels: 1, phrases, ...options }) -
    Detector.memoryFor({ channels: 1, ...options });
  expect(added({})).toBeGreaterThan(10000);
  expect(added({ awakeMs: 0 })).toBe(added({}));
  expect(added({ awakeMs: 0, onAudio() {} }) - added({ onAudio() {} })).toBeGreaterThan(32 * 1000);
});
