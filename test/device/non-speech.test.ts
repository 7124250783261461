// Sounds that `auto` was not trained on, and must not take for speech. In noise, and after talk, the animals' calls
// score as speech frame by frame, and only the network's "sure" output keeps them from opening an utterance.
import { describe, expect, it } from "vitest";
import { SENTENCES, SOUNDS } from "../support/clips.ts";
import { hiss, rumble } from "../support/noises.ts";
import { NO_ERRORS, Scene, errorsIn } from "../support/scene.ts";

describe.each([
  { when: "in quiet", noise: hiss, noiseDb: -60, at: 1, levelDb: -22 },
  { when: "faintly, after a wait", noise: hiss, noiseDb: -60, at: 9, levelDb: -38 },
  { when: "in loud hiss", noise: hiss, noiseDb: -42, at: 1, levelDb: -30 },
  {
    when: "in a car, seconds after a sentence",
    noise: rumble,
    noiseDb: -36,
    at: 6.6,
    levelDb: -30,
    talk: true,
  },
])("a sound that comes $when", ({ noise, noiseDb, at, levelDb, talk }) => {
  it.each(SOUNDS.map((sound, seed) => ({ ...sound, seed })))("is not speech: $text", ({ samples, seed }) => {
    const scene = new Scene(at + 3).addToEach(noise, noiseDb, seed).add(samples, levelDb, { at });
    if (talk) scene.say(SENTENCES[2], -26, 1);
    expect(errorsIn(scene)).toEqual(NO_ERRORS);
  });
});
