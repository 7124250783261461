import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { HarmonicEndpointer } from "../../../../../device/core/detect/harmonic/endpointer.ts";
import { VERDICT_QUIET, VERDICT_SPEECH } from "../../../../../device/core/frames.ts";
import { settingsFor } from "../../../../support/settings.ts";
import { analyse, hiss, intonation, join, mix, range, silence, sine, sound, vowel } from "./sounds.ts";

const speechFrames = (frames) => range(frames.length).filter((i) => frames[i].verdict === VERDICT_SPEECH);
/** The sound from 1 s on, in a quiet room. */
const staged = (samples) => mix(hiss(samples.length / 8000 + 1.5, 30), join(silence(1), samples));

test("the column is left as it was, for other stages to read", () => {
  const endpointer = new HarmonicEndpointer(settingsFor({}));
  const column = Float32Array.from(range(128), (bin) => 1e6 * (1 + (bin % 8)));
  const before = column.slice();
  for (let frame = 0; frame < 50; frame++) endpointer.push({ column, cleaned: silence(0.01) });
  expect(column).toEqual(before);
});

describe("the contour", () => {
  test.each([70, 100, 160, 250, 350, 460])(
    "of a voice around %i Hz is right to 1.5%%, and is speech",
    (hz) => {
      const frames = analyse(staged(vowel(0.4, intonation(hz))));
      for (let i = 103; i < 137; i++) {
        expect(Math.abs(frames[i].pitchHz / intonation(hz)((i - 99.5) / 100) - 1)).toBeLessThan(0.015);
      }
      const speech = speechFrames(frames);
      expect(Math.abs(speech[0] - 100)).toBeLessThanOrEqual(3);
      expect(Math.abs(speech.at(-1) - 139)).toBeLessThanOrEqual(3);
      expect([...frames.slice(0, 96), ...frames.slice(144)].filter((frame) => frame.pitchHz > 0)).toEqual([]);
    },
  );

  test("survives a telephone's loss of the first two harmonics", () => {
    const frames = analyse(staged(vowel(0.4, intonation(120), [3, 4, 5, 6, 7, 8, 9, 10])));
    expect(frames[120].pitchHz / intonation(120)(0.205)).toBeCloseTo(1, 2);
    expect(frames[120].verdict).toBe(VERDICT_SPEECH);
  });

  test("survives white noise as loud as the voice", () => {
    const frames = analyse(mix(hiss(2, 3600), join(silence(1), vowel(0.4, intonation(140)))));
    for (let i = 105; i < 135; i++)
      expect(frames[i].pitchHz / intonation(140)((i - 99.5) / 100)).toBeCloseTo(1, 1);
  });

  test("is 0 outside the range that the options give", () => {
    const frames = analyse(staged(vowel(0.4, intonation(200))), { pitchMaxHz: 150 });
    expect(frames.filter((frame) => frame.pitchHz > 0)).toEqual([]);
  });
});

test("a word is found wherever it lies among the sub-images", () => {
  for (let shift = 0; shift < 19; shift += 2) {
    const frames = analyse(staged(join(silence(shift / 100), vowel(0.15, intonation(180)))));
    expect(speechFrames(frames).length).toBeGreaterThan(6);
    expect(frames.slice(101 + shift, 114 + shift).map((frame) => frame.verdict)).not.toContain(VERDICT_QUIET);
  }
});

test("fricatives pad the contour on both sides, and the quiet around them does not", () => {
  const frames = analyse(staged(join(hiss(0.12, 600, 2), vowel(0.3, intonation(150)), hiss(0.15, 600, 3))));
  const sounding = frames.map((frame) => frame.verdict !== VERDICT_QUIET);
  expect(Math.abs(sounding.lastIndexOf(false, 125) - 99)).toBeLessThanOrEqual(2);
  expect(Math.abs(sounding.indexOf(false, 125) - 157)).toBeLessThanOrEqual(5);
});

test("the room's noise is not taken for a consonant at the start of a stream", () => {
  const frames = analyse(mix(hiss(1.5, 300), join(silence(0.4), vowel(0.3, intonation(150)))));
  expect(Math.abs(frames.findIndex((frame) => frame.verdict !== VERDICT_QUIET) - 40)).toBeLessThanOrEqual(2);
});

describe("not speech:", () => {
  const struck = (seconds, partials) =>
    sound(
      seconds,
      (t) => 5000 * Math.exp(-3 * t) * partials.reduce((sum, hz, k) => sum + sine(hz, t) / (k + 1), 0),
    );
  const chime = (hz) => struck(0.7, [hz, 2 * hz, 3 * hz, 4 * hz, 5 * hz]);
  const repeat = (count, make) => join(...range(count).map(make));
  let rumble = 0;

  test.each([
    ["a doorbell", join(chime(330), chime(262), chime(330), chime(262))],
    ["a bell", struck(2, [220, 440, 528, 660, 880, 1174])],
    ["a telephone's warble", vowel(2, (t) => (sine(10, t) > 0 ? 640 : 800))],
    ["a telephone's ringing tone", sound(2, (t) => 6000 * (sine(440, t) + sine(480, t)))],
    ["thunder", hiss(4, 3000).map((x, i) => (rumble = 0.95 * rumble + x) * Math.exp(-i / 9000))],
    [
      "hammering",
      repeat(8, (k) =>
        mix(hiss(0.35, 9000, k), struck(0.35, [410, 1130])).map((x, i) => x * Math.exp(-i / 250)),
      ),
    ],
    ["a tune", repeat(8, (k) => vowel(0.25, () => 220 * 2 ** ([0, 2, 4, 5, 7, 5, 4, 0][k] / 12)))],
    ["a siren", vowel(4, (t) => 800 + 180 * sine(0.7, t))],
    ["a tone", sound(3, (t) => 30000 * sine(250, t))],
    ["a square wave", sound(3, (t) => 32767 * Math.sign(sine(125, t + 1e-5)))],
    ["a burst of noise", hiss(3, 5000, 9)],
  ])("%s", (_, samples) => {
    expect(speechFrames(analyse(staged(samples)))).toEqual([]);
  });
});

test("higher sensitivity keeps every frame of speech, and adds some", () => {
  const words = range(8).map((k) =>
    join(
      silence(0.5),
      vowel(0.3, intonation(170)).map((x) => x * 0.75 ** k),
    ),
  );
  const samples = mix(join(...words), hiss(7, 1200));
  const found = [0, 0.25, 0.5, 0.75, 1].map((sensitivity) => speechFrames(analyse(samples, { sensitivity })));
  found.slice(1).forEach((frames, i) => expect(frames).toEqual(expect.arrayContaining(found[i])));
  expect(found[0].length).toBeLessThan(found[2].length);
  expect(found[2].length).toBeLessThan(found[4].length);
});

test("every output is finite and in range for any run of sounds", () => {
  const part = fc.oneof(
    fc.constant(silence(0.3)),
    fc.integer({ min: 0, max: 20000 }).map((rms) => hiss(0.2, rms, rms)),
    fc
      .tuple(fc.integer({ min: 30, max: 1500 }), fc.integer({ min: -4, max: 8 }))
      .map(([hz, octaves]) => vowel(0.2, (t) => hz * 2 ** (octaves * t))),
  );
  const property = fc.property(fc.array(part, { minLength: 3, maxLength: 6 }), (parts) => {
    const valid = ({ score, evidence, pitchHz }) =>
      score >= 0 &&
      score <= 1 &&
      Number.isFinite(evidence) &&
      (pitchHz === 0 || (pitchHz >= 50 && pitchHz <= 500));
    return analyse(join(...parts)).every(valid);
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});
