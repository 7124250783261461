// What the second microphone of a small board adds for a talker across the table, and that it takes nothing away.
import { describe, expect, test } from "vitest";
import { detect } from "../support/audio.ts";
import { WORDS } from "../support/clips.ts";
import { fan, hiss } from "../support/noises.ts";
import { pathsIn } from "../support/rooms.ts";
import { direct, errorsIn, NO_ERRORS, Scene } from "../support/scene.ts";
import { channelOf } from "../support/signals.ts";

const ROOM = { size: [5, 4, 2.7], reverbSeconds: 0.25 };
const PAIR = [
  [1.7, 1.3, 1],
  [1.76, 1.3, 1],
];

/** The mean score of the frames in these spans. */
function scoreIn({ frames }, spans) {
  const inside = frames.filter(({ time }) => spans.some(({ start, end }) => time >= start && time < end));
  return inside.reduce((sum, { speech }) => sum + speech, 0) / inside.length;
}

describe.each([0, 1, 2])("take %i", (take) => {
  const word = (i) => WORDS[(4 * take + i) % WORDS.length];

  /** Four clear words, by which the beam finds the talker before 8 s. */
  function introduce(scene, levelDb, paths) {
    for (let i = 0; i < 4; i++) scene.say(word(i), levelDb, 2 + 1.5 * i, paths);
    return scene;
  }

  test("words under a fan's noise score higher with two microphones than with one", () => {
    const paths = pathsIn(ROOM, [0.8, 1.3 + 0.2 * take, 1.2], PAIR);
    const scene = introduce(new Scene(18, 2).addToEach(hiss, -75, take), -30, paths);
    scene.add(fan(18, take + 5), -40, { paths: pathsIn(ROOM, [2.6, 1.8, 0.9], PAIR) });
    for (let i = 4; i < 10; i++) scene.say(word(i), -46, 2 + 1.5 * i, paths);
    const [samples, soft] = [scene.toSamples(), scene.labels.slice(4)];
    const alone = scoreIn(detect(channelOf(samples, 0), { channels: 1 }), soft);
    expect(scoreIn(detect(samples), soft)).toBeGreaterThan(alone + 0.02);
  });

  test("out of doors, a second talker who stands where the noise comes from is heard", () => {
    const fromNoise = [direct(0, 2 + take), direct()];
    const scene = introduce(new Scene(14, 2).addToEach(hiss, -66, take), -30, [direct(), direct(0, 2)]);
    scene.add(fan(14, take + 5), -40, { paths: fromNoise });
    for (let i = 4; i < 7; i++) scene.say(word(i), -32, 3 + 1.5 * i, fromNoise);
    expect(errorsIn(scene)).toEqual(NO_ERRORS);
  });
});
