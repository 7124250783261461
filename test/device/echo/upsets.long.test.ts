// What a real device does to its own echo, each over many loudspeakers and moments.
import { expect, test } from "vitest";
import { seededRandom } from "../../support/audio.ts";
import { WORDS } from "../../support/clips.ts";
import { RATE } from "../../support/signals.ts";
import { echoOf, listen, prompts, roomWith } from "./rig.ts";

/** In how many of so many scenes something goes wrong. */
const failures = (scenes, fails) =>
  Array.from({ length: scenes }, (_, i) => fails(seededRandom(i + 1), i + 1)).filter(Boolean).length;
const triggers = (echo, played) => listen(roomWith(echo).toSamples(), played).segments.length > 0;

test("a first prompt through a loudspeaker close to the microphone triggers it at most once in 40", () => {
  const played = prompts(3, { from: 0.8 });
  const fails = (random, seed) =>
    triggers(
      echoOf(played, { seed, delayMs: 10 + 150 * random(), gainDb: 8 * random(), drive: 0.6 * random() }),
      played,
    );
  expect(failures(40, fails)).toBeLessThanOrEqual(1);
});

test("a delay that moves by 1 to 30 ms between prompts triggers it at most once in 32", () => {
  const first = prompts(3).fill(0, 2.5 * RATE);
  const played = Int16Array.from([...first, ...new Int16Array(RATE), ...first]);
  const fails = (random, seed) => {
    const [before, after] = [0, 1 + 29 * random()].map((ms) =>
      echoOf(played, { seed, delayMs: 60 + ms, drive: 0.3 }),
    );
    return triggers(
      before.map((x, i) => (i < 3.5 * RATE ? x : after[i])),
      played,
    );
  };
  expect(failures(32, fails)).toBeLessThanOrEqual(1);
});

test("an amplifier that is turned up by 20 dB in mid-sound triggers it at most once in 20", () => {
  const played = prompts(6);
  const fails = (random, seed) => {
    const at = (3 + random()) * RATE;
    return triggers(
      echoOf(played, { seed, gainDb: -20, drive: 0.3 }).map((x, i) => (i < at ? x : 10 * x)),
      played,
    );
  };
  expect(failures(20, fails)).toBeLessThanOrEqual(1);
});

test("a second after the amplifier is muted in mid-sound, at most 2 words in 30 are missed", () => {
  const played = prompts(6);
  const fails = (random, seed) => {
    const at = 3 + random();
    const scene = roomWith(echoOf(played, { seed, drive: 0.3 }).fill(0, Math.round(at * RATE)));
    scene.say(WORDS[seed % WORDS.length], -30, at + 1);
    return !listen(scene.toSamples(), played).segments.some(({ end }) => end > at + 1);
  };
  expect(failures(30, fails)).toBeLessThanOrEqual(2);
});
