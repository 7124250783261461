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
  /** `auto` is known to fail these takes. They are expected to fail, so that mending one shows. */
  const failingIn = (...takes) => (takes.includes(take) ? it.fails : it);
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

    failingIn(1)("samples that wrap round instead of clipping", () => {
      const scene = talk(new Scene(11).addToEach(fan, -37, seed), take, -6);
      expect(scene.tracks[0].filter((x) => Math.abs(x) > 32768).length).toBeGreaterThan(1000);
      expect(errorsIn(scene, {}, { convert: (x) => (x << 16) >> 16 })).toEqual(NO_ERRORS);
    });

    failingIn(1)("soft replies from across the room to a loud talker", () => {
      const scene = new Scene(11).addToEach(fan, -62, seed);
      const [near, far] = [placeAt(0.3, 120), placeAt(2, 40 + 20 * take)].map((place) =>
        pathsIn(LIVING_ROOM, place, [PRIMARY]),
      );
      let time = 0.3;
      for (const turn of [0, 1]) {
        time = scene.say(sentence(take, turn), -18, time + 0.8, near);
        time = scene.say(inHigherVoice(word(take, turn)), -42, time + 0.8, far);
      }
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

describe.each(WORDS)("a reply of $text", (reply) => {
  // `auto` is known to miss this one, as in the soft replies above.
  (reply.text === "quattro" ? it.fails : it)("28 dB under the talker and 20 over the noise", () => {
    const scene = new Scene(7).addToEach(fan, -66, 4);
    const end = scene.say(sentence(WORDS.indexOf(reply)), -18, 1);
    scene.say(reply, -46, end + 1, pathsIn(LIVING_ROOM, placeAt(2, 60), [PRIMARY]));
    expect(errorsIn(scene)).toEqual(NO_ERRORS);
  });
});
