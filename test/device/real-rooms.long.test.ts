// What real rooms, boards and talkers do to speech. In each scene `auto` must miss nothing and add nothing.
// A scene has three takes, which differ in their words, noise and layout. No wait is long, so that each kind
// fails for its own reason.
import { describe, expect, it } from "vitest";
import { SENTENCES, SOUNDS, WORDS } from "../support/clips.ts";
import { applyAutomaticGain, chime, inHigherVoice, music, pop, wind } from "../support/disturbances.ts";
import { fan, hiss, rumble } from "../support/noises.ts";
import { pathsIn } from "../support/rooms.ts";
import { NO_ERRORS, Scene, direct, errorsIn } from "../support/scene.ts";
import { RATE } from "../support/signals.ts";

const LIVING_ROOM = { size: [5, 4, 2.7], reverbSeconds: 0.35 };
const PRIMARY = [1.7, 1.3, 1];
/** The reference lies along the first axis. */
const pairOf = (metres) => [PRIMARY, [PRIMARY[0] + metres, PRIMARY[1], PRIMARY[2]]];
/** At 0 degrees a talker is in line with the pair on the side of the reference, and at 90 as near to both. */
function placeAt(metres, degrees) {
  const angle = (degrees * Math.PI) / 180;
  return [PRIMARY[0] + metres * Math.cos(angle), PRIMARY[1] + metres * Math.sin(angle), PRIMARY[2] + 0.2];
}

const word = (take, i = 0) => WORDS[(3 * take + i) % WORDS.length];
const sentence = (take, i = 0) => SENTENCES[(take + i) % SENTENCES.length];

/** A word, a sentence and a word, which end before 10 s. */
function talk(scene, take, levelDb, paths) {
  let time = scene.say(word(take), levelDb, 2, paths);
  time = scene.say(sentence(take), levelDb, time + 1.3, paths);
  scene.say(word(take, 1), levelDb, time + 1.6, paths);
  return scene;
}

describe.each([0, 1, 2])("take %i", (take) => {
  const seed = take + 1;

  describe("one microphone", () => {
    it("automatic gain, which lifts the noise nearly to the level of the speech", () => {
      const scene = talk(new Scene(12).addToEach([rumble, fan, rumble][take], -50, seed), take, -30);
      applyAutomaticGain(scene.tracks[0], -20, 30);
      expect(errorsIn(scene)).toEqual(NO_ERRORS);
    });

    it("music that goes on after a command", () => {
      const scene = new Scene(10).addToEach(hiss, -72, seed).addToEach(music, -39, seed);
      scene.say(sentence(take), -28, 1.5);
      expect(errorsIn(scene)).toEqual(NO_ERRORS);
    });

    it("a soft word half a second after a loud chime", () => {
      const prompt = [chime(660), chime(880), SOUNDS.find(({ text }) => text === "chime").samples][take];
      const scene = new Scene(3.5).addToEach(rumble, -60, seed).add(prompt, -18, { at: 0.7 });
      scene.say(word(take), -36, 1.2 + prompt.length / RATE);
      expect(errorsIn(scene)).toEqual(NO_ERRORS);
    });

    it("a soft word in the tail of the microphone's start-up pop", () => {
      const scene = new Scene(7).addToEach(rumble, -67, seed).add(pop([0, 4, 10][take]), -6, { at: 0.03 });
      scene.tracks[0].fill(0, 0, 0.03 * RATE);
      const end = scene.say(word(take), -42, 0.4);
      scene.say(sentence(take), -42, end + 1.2);
      expect(errorsIn(scene)).toEqual(NO_ERRORS);
    });

    it("people who talk over each other", () => {
      const scene = new Scene(7).addToEach(fan, -55, seed);
      const from = (degrees) => pathsIn(LIVING_ROOM, placeAt(1, degrees), [PRIMARY]);
      scene.say(sentence(take), -28, 1.5, from(30));
      scene.say(inHigherVoice(sentence(take, 1)), -28, 1.8, from(90));
      scene.say(sentence(take, 2), -31, 2.1, from(150));
      expect(errorsIn(scene, {}, { minHeardShare: 0.9 })).toEqual(NO_ERRORS);
    });
  });

  describe("two microphones", () => {
    it("a far talker, who is as loud at one as at the other", () => {
      const pair = pairOf([0.06, 0.15, 0.2][take]);
      const paths = pathsIn({ ...LIVING_ROOM, reverbSeconds: 0.5 }, placeAt(2.4, [90, 60, 110][take]), pair);
      const scene = new Scene(11, 2).addToEach(fan, -57, seed);
      expect(errorsIn(talk(scene, take, -40, paths))).toEqual(NO_ERRORS);
    });

    it("a talker slightly nearer the reference of an 8 cm pair", () => {
      const pair = pairOf(0.08);
      const paths = pathsIn(LIVING_ROOM, placeAt([0.4, 0.7, 1][take], [60, 40, 10][take]), pair);
      const scene = new Scene(11, 2).addToEach(hiss, -72, seed);
      scene.add(rumble(11, seed + 10), -52, { paths: pathsIn(LIVING_ROOM, [0.4, 3.3, 0.5], pair) });
      expect(errorsIn(talk(scene, take, -34, paths))).toEqual(NO_ERRORS);
    });

    it("two talkers who take turns, one at each microphone", () => {
      const pair = pairOf([0.8, 0.6, 0.4][take]);
      const [first, second] = pair.map(([x, y, z]) => pathsIn(LIVING_ROOM, [x, y + 0.08, z], pair));
      const scene = new Scene(17, 2).addToEach(hiss, -72, seed);
      let time = 0;
      for (const turn of [0, 2]) {
        time = scene.say(sentence(take, turn), -28, time + 1, first);
        time = scene.say(inHigherVoice(sentence(take, turn + 1)), -28, time + 1, second);
      }
      expect(errorsIn(scene)).toEqual(NO_ERRORS);
    });

    it("gusts of wind that differ at the two", () => {
      const paths = [direct(), direct(-10, 7)];
      const scene = new Scene(13, 2).addToEach(hiss, -68, seed).addToEach(wind, -38, seed);
      expect(errorsIn(talk(scene, take, -31, paths))).toEqual(NO_ERRORS);
    });
  });
});

describe("over many takes of what it does not always get right", () => {
  /** The shares of the utterances that are missed, and of the scenes that have a false alarm. */
  function ratesOf(takes, sceneOf, convert) {
    const scenes = Array.from({ length: takes }, (_, take) => sceneOf(take));
    const errors = scenes.map((scene) => errorsIn(scene, { onFault() {} }, { convert }));
    return {
      missed: errors.flatMap(({ missed }) => missed).length / scenes.flatMap(({ labels }) => labels).length,
      falseAlarms: errors.filter(({ falseAlarms }) => falseAlarms.length > 0).length / takes,
    };
  }

  function expectRates({ missed, falseAlarms }, mostMissed) {
    expect(missed).toBeLessThanOrEqual(mostMissed);
    expect(falseAlarms).toBe(0);
  }

  // Each bound is the share that three takes, or one of each word, allowed.
  it("samples that wrap round instead of clipping", () => {
    const loud = (take) => talk(new Scene(11).addToEach(fan, -37, take + 1), take, -6);
    expect(loud(0).tracks[0].filter((x) => Math.abs(x) > 32768).length).toBeGreaterThan(1000);
    expectRates(
      ratesOf(24, loud, (x) => (x << 16) >> 16),
      1 / 9,
    );
  });

  it("soft replies from across the room to a loud talker", () => {
    const near = pathsIn(LIVING_ROOM, placeAt(0.3, 120), [PRIMARY]);
    const places = [40, 60, 80].map((degrees) => pathsIn(LIVING_ROOM, placeAt(2, degrees), [PRIMARY]));
    const conversation = (take) => {
      const scene = new Scene(12).addToEach(fan, -62, take + 1);
      let time = 0.3;
      for (const turn of [0, 1]) {
        time = scene.say(sentence(take, turn), -18, time + 0.8, near);
        time = scene.say(inHigherVoice(word(take, turn)), -42, time + 0.8, places[take % 3]);
      }
      return scene;
    };
    expectRates(ratesOf(24, conversation), 1 / 12);
  });

  it("a reply 28 dB under the talker and 20 over the noise", () => {
    const far = pathsIn(LIVING_ROOM, placeAt(2, 60), [PRIMARY]);
    const exchange = (take) => {
      const scene = new Scene(7).addToEach(fan, -66, take + 4);
      const end = scene.say(sentence(take), -18, 1);
      scene.say(WORDS[take % WORDS.length], -46, end + 1, far);
      return scene;
    };
    expectRates(ratesOf(48, exchange), 1 / 8);
  });
});
