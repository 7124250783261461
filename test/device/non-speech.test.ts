// Sounds that `auto` was not trained on, and must not take for speech.
import { describe, expect, it } from "vitest";
import { SOUNDS, WORDS } from "../support/clips.ts";
import { hiss } from "../support/noises.ts";
import { NO_ERRORS, Scene, errorsIn } from "../support/scene.ts";

describe.each([
  { when: "soon after the start", at: 1, levelDb: -22 },
  { when: "faintly, after a wait", at: 9, levelDb: -38 },
])("a sound that comes $when", ({ at, levelDb }) => {
  it.each(SOUNDS.map((sound, seed) => ({ ...sound, seed })))("is not speech: $text", ({ samples, seed }) => {
    const scene = new Scene(at + 3).addToEach(hiss, -60, seed).add(samples, levelDb, { at });
    expect(errorsIn(scene)).toEqual(NO_ERRORS);
  });
});

// A detector that hears nothing at all would pass the tests above.
it("a word in the place of those sounds is speech", () => {
  const scene = new Scene(4).addToEach(hiss, -60, 0);
  scene.say(WORDS[0], -22, 1);
  expect(errorsIn(scene)).toEqual(NO_ERRORS);
});
