// What two microphones make of the output, against the talker's own sound at the primary.
import { expect, test } from "vitest";
import { convolve } from "../../host-sim/scene/convolve.ts";
import { cleaner } from "../support/audio.ts";
import { SENTENCES, WORDS } from "../support/clips.ts";
import { fan, hiss } from "../support/noises.ts";
import { direct, Scene } from "../support/scene.ts";
import { channelOf, gaussian, join, RATE, resample } from "../support/signals.ts";
import { fidelityDb } from "./echo/rig.ts";

function cleaned(samples, options = {}) {
  const parts = [];
  const detector = cleaner({ channels: 2, onFault() {}, ...options }, (part) => parts.push(part.slice()));
  detector.push(samples);
  detector.flush();
  return join(...parts);
}

/** A way through a room whose echoes are as strong as the direct sound. */
function ringing(seed) {
  const random = gaussian(seed);
  const response = Float32Array.from({ length: 4000 }, (_, i) =>
    i === seed % 5 ? 0.7 : 0.03 * random() * Math.exp(-i / 1000),
  );
  return (samples) => convolve(samples, response, 0);
}

/** `noise` fills the scene. Each turn is a clip, its time, its level and its paths. */
function gainsDb(noise, turns, sampleRate = RATE) {
  const [scene, alone] = [noise(new Scene(12, 2).addToEach(hiss, -75, 7)), new Scene(12)];
  for (const [clip, at, levelDb, paths] of turns) {
    scene.say(clip, levelDb, at, paths);
    alone.say(clip, levelDb, at, paths.slice(0, 1));
  }
  const convert = (samples, channels) =>
    sampleRate === RATE ? samples : resample({ samples, channels }, sampleRate);
  const heard = convert(scene.toSamples(), 2);
  const [talker] = [convert(alone.toSamples(), 1)].map((samples) =>
    cleaned(samples, { channels: 1, sampleRate }),
  );
  const [one, two] = [
    cleaned(channelOf(heard, 0), { channels: 1, sampleRate }),
    cleaned(heard, { sampleRate }),
  ];
  return scene.labels.map(
    ({ start, end }) =>
      fidelityDb(talker, two, start, end, sampleRate) - fidelityDb(talker, one, start, end, sampleRate),
  );
}

const fromOneSide =
  (levelDb, seconds = 12) =>
  (scene) =>
    scene.add(fan(seconds, 3), levelDb, { paths: [direct(0, 6), direct()] });
const NEAR = [direct(), direct(-8, 5)];

test.each([8000, 16000, 48000])(
  "at %i Hz, noise from one side is taken out from under the talker",
  (sampleRate) => {
    const turns = [
      [SENTENCES[0], 2, -28, NEAR],
      [SENTENCES[2], 7, -28, NEAR],
    ];
    expect(Math.min(...gainsDb(fromOneSide(-33), turns, sampleRate))).toBeGreaterThan(8);
  },
);

test.each([
  [
    "a talker who stands where the noise is",
    fromOneSide(-45),
    [
      [SENTENCES[0], 2, -28, NEAR],
      [WORDS[3], 7, -28, [direct(0, 6), direct()]],
    ],
  ],
  [
    "a reverberant talker",
    (scene) => scene.addToEach(fan, -50, 2),
    [
      [SENTENCES[0], 2, -28, [ringing(1), ringing(2)]],
      [SENTENCES[2], 7, -28, [ringing(3), ringing(4)]],
    ],
  ],
  [
    "a talker nearer the reference",
    fromOneSide(-45),
    [
      [SENTENCES[0], 2, -22, NEAR.toReversed()],
      [WORDS[0], 7, -22, NEAR.toReversed()],
    ],
  ],
  [
    "a soft word a second after loud noise has stopped",
    (scene) => fromOneSide(-25, 6)(scene.addToEach(fan, -62, 5)),
    [[WORDS[3], 7, -42, [direct(0, 6), direct()]]],
  ],
  [
    "a soft second talker",
    (scene) => scene.addToEach(fan, -55, 2),
    [
      [SENTENCES[0], 2, -18, NEAR],
      [WORDS[3], 6, -42, [direct(0, 3), direct()]],
    ],
  ],
])("%s comes out no worse than at the microphone", (_, noise, turns) => {
  expect(Math.min(...gainsDb(noise, turns))).toBeGreaterThan(-0.5);
});
