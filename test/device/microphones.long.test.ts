import { describe, expect, test } from "vitest";
import { coreOf, INSPECTED } from "../../device/inspect.ts";
import { detect, recordingDetector } from "../support/audio.ts";
import { WORDS } from "../support/clips.ts";
import { fan } from "../support/noises.ts";
import { direct, Scene } from "../support/scene.ts";
import {
  bounds,
  CAR,
  channelOf,
  DIGITS,
  expectNear,
  gaussian,
  RATE,
  resample,
  toSamples,
} from "../support/signals.ts";

const kinds = ({ faults }) => faults.map(({ kind }) => kind);
const voice = DIGITS.samples;
const LEAD = 3 * RATE;

/** Three seconds of quiet and the digits, at two microphones with their own hiss, after `change(x, t, channel)`. */
function room(change) {
  const hiss = gaussian(1);
  return toSamples(
    Array.from({ length: 2 * (LEAD + voice.length) }, (_, i) => {
      const sound = (i & 1 ? 0.5 : 1) * (voice[(i >> 1) - LEAD] ?? 0);
      return change(sound, (i >> 1) / RATE, i & 1) + 8 * hiss();
    }),
  );
}

/** What is found, and whether both microphones are in use at the end. */
function run(samples, options = {}) {
  const { detector, result } = recordingDetector({
    ...INSPECTED,
    method: "entropy",
    onAudio: undefined,
    ...options,
  });
  detector.push(samples);
  detector.flush();
  return { ...result, paired: coreOf(detector).pipeline.signals.paired };
}

function rumble(seed) {
  const noise = gaussian(seed);
  let [once, twice] = [0, 0];
  return () => 15 * (twice += 0.02 * ((once += 0.02 * (noise() - once)) - twice));
}

describe.each([0, 1])("on channel %i alone", (struck) => {
  const wind = rumble(2);
  const noise = gaussian(3);
  const thump = (t, hz) => (t < 0 ? 0 : 25000 * Math.exp(-t / 0.06) * Math.sin(2 * Math.PI * hz * t));

  test.each([
    ["a thump", (x, t) => x + thump(t - 1, 70)],
    ["five knocks", (x, t) => x + (t < 3 ? thump((t - 0.5) % 0.5, 400) : 0)],
    ["twenty clicks", (x, t) => x + (t > 0.5 && t < 2.5 && t % 0.1 < 0.002 ? 8000 * noise() : 0)],
    ["wind", (x, t) => x + (t < 3 ? 4000 * Math.sin(Math.PI * t) ** 2 * wind() : 0)],
    ["a cover that comes off", (x, t) => (t > 3 && t < 6 ? x / 50 : x)],
  ])("%s is no fault, and both microphones stay in use", (_, change) => {
    const result = run(room((x, t, channel) => (channel === struck ? change(x, t) : x)));
    expect(kinds(result)).toEqual([]);
    expect(result.paired).toBe(true);
  });

  test("a microphone that is deaf for a while is named, and used again", () => {
    const result = run(room((x, t, channel) => (channel === struck && t < 6.5 ? 0 : x)));
    expect(kinds(result)).toEqual([struck ? "reference-dead" : "primary-dead"]);
    expect(result.paired).toBe(true);
  });

  test.each([
    [400, 0],
    [2000, 0],
    [2000, 1],
    [8000, 0],
  ])("static of level %i from %i s on is named, and the other microphone is heard", (level, from) => {
    const stereo = room((x, t, channel) => (channel === struck && t >= from ? level * noise() : x));
    const result = run(stereo);
    expect(kinds(result).filter((kind) => kind !== "clipping")).toEqual([
      struck ? "reference-dead" : "primary-dead",
    ]);
    const words = bounds(result).filter(({ end }) => end > 3);
    expectNear(words, bounds(run(channelOf(stereo, 1 - struck), { channels: 1 })), 0.05);
  });
});

describe.each([8000, 16000, 48000])("at %i Hz", (sampleRate) => {
  const digits = resample(DIGITS, sampleRate);
  const car = resample({ samples: channelOf(CAR.samples, 0), channels: 1 }, sampleRate);
  const pair = (sample) =>
    toSamples(Array.from({ length: 2 * digits.length }, (_, i) => sample(i >> 1, i & 1)));

  test.each([
    ["a reference one sample late", () => pair((i, channel) => digits[i - channel] ?? 0)],
    ["a reference one sample early", () => pair((i, channel) => digits[i + channel] ?? 0)],
    ["mono speech", () => digits],
    ["mono speech in a car", () => car],
  ])("%s is a copy, and the message names the option", (_, make) => {
    const { faults } = detect(make(), { sampleRate, method: "entropy" });
    expect(kinds({ faults })).toEqual(["reference-copy"]);
    expect(faults[0].message).toContain("channels: 1");
  });

  test.each([0.3, 0.5, 0.9, 1])(
    "a talker %f samples nearer one of two close microphones, in rumble, is no copy",
    (delay) => {
      const hiss = gaussian(4);
      const low = rumble(5);
      const shared = Array.from(digits, () => 300 * low());
      const late = (i) => 0.95 * ((1 - delay) * digits[i] + delay * (digits[i - 1] ?? 0));
      const stereo = pair((i, channel) => (channel ? late(i) : digits[i]) + shared[i] + 3 * hiss());
      expect(kinds(run(stereo, { sampleRate }))).toEqual([]);
    },
  );
});

test("with no sound near either microphone, auto hears the primary alone until someone speaks", () => {
  const scene = new Scene(9, 2).addToEach(fan, -40, 4);
  [1, 3, 5, 7].forEach((at, i) => scene.say(WORDS[i], -34, at, [direct(), direct(-1, 2)]));
  const samples = scene.toSamples();
  const [two, one] = [detect(samples), detect(channelOf(samples, 0), { channels: 1 })];
  expect(one.segments.length).toBeGreaterThan(2);
  expectNear(bounds(two), bounds(one), 0.02);
  const before = ({ frames }) => frames.filter(({ time }) => time < one.segments[0].start);
  expect(before(one).length).toBeGreaterThan(90);
  expect(before(two)).toEqual(before(one));
});
