import { expect, test } from "vitest";
import { METHODS } from "../../device/option-table.ts";
import { cleaner, detect } from "../support/audio.ts";
import { SENTENCES } from "../support/clips.ts";
import { fan, hiss, rumble, typing } from "../support/noises.ts";
import { pathsIn } from "../support/rooms.ts";
import { direct, Scene } from "../support/scene.ts";
import { channelOf, CAR, resample } from "../support/signals.ts";
import { fidelityDb, levelDb } from "./echo/rig.ts";

function denoised(samples, options = {}) {
  const output = [];
  const detector = cleaner({ channels: 1, denoise: true, ...options }, (audio) => output.push(...audio));
  detector.push(samples);
  detector.flush();
  return Int16Array.from(output);
}

function spoken(noise, noiseDb, channels = 1, sentence = 0) {
  const [scene, alone] = [new Scene(5.5, channels).addToEach(noise, noiseDb, 3), new Scene(5.5)];
  scene.say(SENTENCES[sentence], -28, 1.5, [direct(), direct(-8, 5)].slice(0, channels));
  alone.say(SENTENCES[sentence], -28, 1.5);
  return { heard: scene.toSamples(), speech: alone.toSamples() };
}

test.each(
  [
    [hiss, 1],
    [fan, 1],
    [rumble, 1],
    [fan, 2],
  ].map(([noise, channels]) => [noise.name, channels, noise]),
)("%s at 3 dB is taken out by 6 dB or more, with %i microphones", (_, channels, noise) => {
  const { heard, speech } = spoken(noise, -31, channels);
  const primary = fidelityDb(
    speech,
    denoised(channels === 2 ? channelOf(heard, 0) : heard, { denoise: false }),
    0,
    5.5,
  );
  const [before, after] = [false, true].map((denoise) =>
    fidelityDb(speech, denoised(heard, { channels, denoise }), 0, 5.5),
  );
  expect(after - primary).toBeGreaterThan(6);
  // A second microphone has taken most of it out already.
  expect(after - before).toBeGreaterThan(1);
});

test.each([0, 1, 2])("clean sentence %i passes nearly untouched", (sentence) => {
  const { heard, speech } = spoken(hiss, -80, 1, sentence);
  expect(fidelityDb(speech, denoised(heard), 0, 5.5)).toBeGreaterThan(25);
});

test.each([1, 2, 3])("keyboard %i loses 12 dB between sentences, and the speech stays", (seed) => {
  const [scene, alone] = [new Scene(9).addToEach(fan, -65, seed).addToEach(typing, -38, seed), new Scene(9)];
  for (const one of [scene, alone]) one.say(SENTENCES[seed - 1], -28, 2);
  const heard = scene.toSamples();
  const left = denoised(heard);
  const end = 2 + SENTENCES[seed - 1].seconds;
  expect(levelDb(left, end + 0.3, 9)).toBeLessThan(levelDb(heard, end + 0.3, 9) - 12);
  expect(fidelityDb(alone.toSamples(), left, 2, end)).toBeGreaterThan(
    fidelityDb(alone.toSamples(), heard, 2, end) + 2,
  );
});

test.each([8000, 32000, 48000])(
  "at %i Hz the output is as long, aligned, and quiet all the way up",
  (sampleRate) => {
    const { heard, speech } = spoken(fan, -36);
    const [there, wanted] = [heard, speech].map((samples) => resample({ samples, channels: 1 }, sampleRate));
    const white = hiss((5.5 * sampleRate) / 16000, 9);
    const noisy = there.map((x, i) => x + 150 * white[i]).subarray(0, -7);
    const left = denoised(noisy, { sampleRate });
    expect(left).toHaveLength(noisy.length);
    expect(fidelityDb(wanted, left, 1.5, 3.5, sampleRate)).toBeGreaterThan(12);
    expect(levelDb(left, 0.5, 1.3, sampleRate)).toBeLessThan(20 * Math.log10(150) - 10);
  },
);

test.each(METHODS)("under %s it changes the audio, and not the segments or the frames", (method) => {
  const [plain, quiet] = [false, true].map((denoise) => detect(CAR.samples, { method, denoise }));
  const shapeOf = ({ segments }) => segments.map(({ audio, ...rest }) => ({ ...rest, length: audio.length }));
  expect(shapeOf(quiet)).toEqual(shapeOf(plain));
  expect(quiet.frames).toEqual(plain.frames);
  const preRollDb = ({ segments }) => levelDb(Int16Array.from(segments[1].audio), 0, 0.15);
  expect(preRollDb(quiet)).toBeLessThan(preRollDb(plain) - 6);
});

test("of one microphone in a car, it takes 10 dB out of an utterance's pre-roll", () => {
  const [plain, quiet] = [false, true].map((denoise) =>
    levelDb(
      Int16Array.from(detect(channelOf(CAR.samples, 0), { channels: 1, denoise }).segments[1].audio),
      0,
      0.15,
    ),
  );
  expect(quiet).toBeLessThan(plain - 10);
});

test.each([3, 9])("a limit of %i dB takes that much out of steady noise, and no more", (denoise) => {
  const { heard } = spoken(hiss, -50);
  const lostDb = levelDb(heard, 0.7, 1.3) - levelDb(denoised(heard, { denoise }), 0.7, 1.3);
  expect(Math.abs(lostDb - denoise)).toBeLessThan(0.5);
});

/** A talker across a room from two microphones 6 cm apart, 5 dB over a fan that stands elsewhere in it. */
function acrossARoom(sentence) {
  const room = { size: [4.5, 3.6, 2.5], reverbSeconds: 0.4 };
  const microphones = [2, 2.06].map((x) => [x, 1.5, 1]);
  const [talker, noise] = [
    [2.6, 2.7, 1.4],
    [0.6, 0.8, 0.7],
  ].map((place) => pathsIn(room, place, microphones));
  const [scene, alone] = [new Scene(8, 2).addToEach(hiss, -70, 1), new Scene(8)];
  scene.add(fan(8, sentence + 1), -33, { paths: noise });
  const end = scene.say(SENTENCES[sentence], -28, 3, talker);
  alone.say(SENTENCES[sentence], -28, 3, talker.slice(0, 1));
  return { heard: scene.toSamples(), speech: alone.toSamples(), end };
}

test.each([0, 1, 2])(
  "a second microphone makes a far talker's sentence %i cleaner than one does",
  (sentence) => {
    const { heard, speech, end } = acrossARoom(sentence);
    const [one, two] = [denoised(channelOf(heard, 0)), denoised(heard, { channels: 2 })];
    expect(fidelityDb(speech, two, 3, end)).toBeGreaterThan(fidelityDb(speech, one, 3, end));
  },
);

test.each([3, 9, 18, 24, true])(
  "with two microphones, a limit of %s leaves less noise than no denoiser does",
  (denoise) => {
    const { heard } = acrossARoom(0);
    const [without, left] = [false, denoise].map((one) =>
      levelDb(denoised(heard, { channels: 2, denoise: one }), 1.5, 2.8),
    );
    expect(left).toBeLessThan(without - 2);
  },
);
