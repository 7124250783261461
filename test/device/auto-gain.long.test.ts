import { describe, expect, test } from "vitest";
import { Detector } from "../../device/index.ts";
import { detect } from "../support/audio.ts";
import { SENTENCES, SOUNDS, WORDS } from "../support/clips.ts";
import { fan, hiss, rumble } from "../support/noises.ts";
import { Scene } from "../support/scene.ts";
import { bounds, join, RATE } from "../support/signals.ts";
import { echoOf, feed, levelDb, prompts, roomWith } from "./echo/rig.ts";

const FULL_SCALE_DB = 20 * Math.log10(32768);
const dbfs = (samples, { start, end }) => levelDb(samples, start, end) - FULL_SCALE_DB;
const TURNS = [SENTENCES[0], WORDS[3], SENTENCES[2], WORDS[0], WORDS[6]];

function streamOf(samples, options, played) {
  const parts = [];
  const detector = new Detector({ channels: 1, ...options, onStream: (part) => parts.push(part.slice()) });
  if (played) feed(detector, samples, played);
  else detector.push(samples);
  detector.flush();
  return join(...parts);
}

/** Each talker has these turns, after these pauses. */
function talk(levelsDb, { noise = hiss, noiseDb = -75, pause = 1.5, turns = TURNS, seed = 2 } = {}) {
  const seconds = levelsDb.length * turns.reduce((sum, clip) => sum + clip.seconds + pause, 0) + 3;
  const scene = new Scene(seconds).addToEach(noise, noiseDb, seed);
  levelsDb.reduce((at, level) => turns.reduce((from, clip) => scene.say(clip, level, from + pause), at), 0);
  return scene;
}

describe.each([-28, -20])("at a target of %i dBFS", (autoGain) => {
  test.each([
    [[-50], {}],
    [[-35], { noise: fan, noiseDb: -55 }],
    [[-20], { noise: rumble, noiseDb: -40 }],
    [[-45], { pause: 12 }],
    [[-20, -50, -25], {}],
    [[-48, -22], { turns: TURNS.toReversed() }],
  ])(
    "talkers at %j are within 3 dB from their second utterance on, and never clip: %o",
    (levelsDb, setting) => {
      const scene = talk(levelsDb, setting);
      const output = streamOf(scene.toSamples(), { autoGain });
      const offDb = scene.labels
        .filter((_, i) => i % TURNS.length > 0)
        .map((label) => dbfs(output, label) - autoGain);
      expect(Math.max(...offDb.map(Math.abs)), offDb.join(" ")).toBeLessThan(3);
      expect(output.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0)).toBeLessThan(32000);
    },
  );
});

test.each([[hiss, 2], [fan, 2], ...[1, 2, 3, 4, 5, 6].map((seed) => [rumble, seed])])(
  "%o, draw %i, between words and in a long wait is not lifted",
  (noise, seed) => {
    const scene = talk([-48], { noise, noiseDb: -68, pause: 6, seed });
    const [plain, lifted] = [false, true].map((autoGain) => streamOf(scene.toSamples(), { autoGain }));
    for (const { end } of scene.labels) {
      const pause = { start: end + 0.4, end: end + 2.9 };
      expect(dbfs(lifted, pause) - dbfs(plain, pause)).toBeLessThan(0.5);
    }
  },
);

test("a word's first 60 ms are lifted with the rest", () => {
  const scene = talk([-48], { turns: [SENTENCES[0], WORDS[2]] });
  const [plain, lifted] = [false, true].map((autoGain) => streamOf(scene.toSamples(), { autoGain }));
  const { start } = scene.labels[1];
  const onset = { start: start + 0.02, end: start + 0.06 };
  expect(dbfs(lifted, onset) - dbfs(plain, onset)).toBeGreaterThan(20);
});

test("faint sounds that are not speech do not set the gain", () => {
  const scene = new Scene(14).addToEach(hiss, -80, 1);
  scene.say(SENTENCES[0], -22, 1);
  SOUNDS.slice(0, 3).forEach(({ samples }, i) => scene.add(samples, -50, { at: 6 + 2 * i }));
  const [plain, lifted] = [false, -22].map((autoGain) => streamOf(scene.toSamples(), { autoGain }));
  expect(dbfs(lifted, { start: 6, end: 13 }) - dbfs(plain, { start: 6, end: 13 })).toBeLessThan(1);
});

test("what is left of an echo is not lifted, though a quiet talker's gain is set", () => {
  const played = prompts(12, { from: 5 });
  const scene = roomWith(echoOf(played, { drive: 0.5 }));
  scene.say(SENTENCES[0], -46, 1);
  const [plain, lifted] = [false, true].map((autoGain) =>
    streamOf(scene.toSamples(), { echo: true, autoGain }, played),
  );
  expect(dbfs(lifted, { start: 2, end: 3 }) - dbfs(plain, { start: 2, end: 3 })).toBeGreaterThan(18);
  expect(dbfs(lifted, { start: 5, end: 12 }) - dbfs(plain, { start: 5, end: 12 })).toBeLessThan(1);
});

test("it changes no segment and no level", () => {
  const samples = talk([-45])
    .toSamples()
    .subarray(0, 9 * RATE);
  const [plain, lifted] = [false, true].map((autoGain) => detect(samples, { channels: 1, autoGain }));
  expect(bounds(lifted)).toEqual(bounds(plain));
  expect(lifted.segments.map(({ levelDb }) => levelDb)).toEqual(plain.segments.map(({ levelDb }) => levelDb));
});
