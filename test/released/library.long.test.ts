import { afterEach, describe, expect, test } from "vitest";
import { Listener } from "voxedge/listener";
import { simulate } from "voxedge/sim";
import { Detector } from "../../device/index.ts";
import { detect, readFixture, recordingDetector } from "../support/audio.ts";
import {
  CAR,
  DIGITS,
  RATE,
  bend,
  bounds,
  channelOf,
  expectNear,
  join,
  resample,
} from "../support/signals.ts";
import { METHODS, NUMERIC_OPTIONS } from "./options.ts";

const NUMBER = expect.any(Number);
const MONO = { channels: 1, method: "entropy" };
const SWAPPED = CAR.samples.map((_, i) => CAR.samples[i ^ 1]);
const faultOf = (kind) => expect.objectContaining({ kind, message: expect.any(String), time: NUMBER });

describe("options", () => {
  test.each(METHODS)("method %s finds speech", (method) => {
    expect(detect(CAR.samples, { method }).segments).not.toEqual([]);
  });

  test.each([8000, 16000, 32000, 48000])("sampleRate %i", (sampleRate) => {
    expectNear(bounds(detect(resample(DIGITS, sampleRate), { ...MONO, sampleRate })), DIGITS.labels, 0.2);
  });

  test("channels and primary", () => {
    expect(detect(SWAPPED, { method: "entropy", channels: 2, primary: 1 }).segments).toEqual(
      detect(CAR.samples, { method: "entropy", channels: 2, primary: 0 }).segments,
    );
  });

  test("the defaults are auto, 16 kHz and two channels", () => {
    expect(bounds(detect(CAR.samples))).toEqual(
      bounds(detect(CAR.samples, { method: "auto", sampleRate: 16000, channels: 2, primary: 0 })),
    );
  });

  test.each(NUMERIC_OPTIONS)(
    "$name keeps its range, and has an effect",
    ({ name, min, max, value, method }) => {
      for (const end of [min, max]) new Detector({ channels: 2, [name]: end }).close();
      const { samples, channels } = name.startsWith("word") ? readFixture("sentences") : CAR;
      const resultWith = (more) =>
        JSON.stringify(
          detect(samples, { method, channels, words: true, pitch: method === "harmonic", ...more }),
        );
      expect(resultWith({ [name]: value }) === resultWith({})).toBe(false);
    },
  );

  test("a bad value or name is a RangeError", () => {
    expect(() => new Detector({ channels: 2, sensitivity: 2 })).toThrow(RangeError);
    expect(() => new Detector({ channels: 2, noSuchOption: 1 })).toThrow(RangeError);
  });
});

/** Options with all five callbacks. Each call is kept, with its `this`. */
function watched() {
  const calls = { onSpeechStart: [], onSpeechEnd: [], onAudio: [], onFrame: [], onFault: [] };
  const receivers = new Set();
  const options = { ...MONO, words: true, pitch: true };
  for (const name of Object.keys(calls))
    options[name] = function (argument) {
      receivers.add(this);
      calls[name].push(name === "onAudio" ? argument.slice() : { ...argument });
    };
  return { calls, receivers, options };
}
const CLIPPED = bend(DIGITS, (x) => 4 * x);

function expectEveryField({ calls, receivers }, receiver) {
  expect(receivers.size === 1 && receivers.has(receiver)).toBe(true);
  expect(calls.onSpeechStart[0]).toMatchObject({ start: NUMBER });
  expect(calls.onSpeechEnd[0]).toMatchObject({ start: NUMBER, end: NUMBER });
  expect(calls.onSpeechEnd[0].words[0]).toMatchObject({ start: NUMBER, end: NUMBER });
  expect(calls.onAudio[0]).toBeInstanceOf(Int16Array);
  expect(calls.onFrame.find(({ pitch }) => pitch > 0)).toMatchObject({
    time: NUMBER,
    speech: NUMBER,
    energy: NUMBER,
  });
  expect(calls.onFault).toContainEqual(faultOf("clipping"));
}

describe("Detector", () => {
  test("callbacks and their fields", () => {
    const watch = watched();
    const detector = new Detector(watch.options);
    detector.push(CLIPPED);
    expectEveryField(watch, detector);
  });

  test("members", () => {
    const { detector, result } = recordingDetector(MONO);
    expect([detector.sampleRate, detector.channels, detector.time, detector.muted]).toEqual([
      16000,
      1,
      0,
      false,
    ]);
    detector.push(DIGITS.samples, 1.6 * RATE);
    expect(detector.time).toBeCloseTo(1.6);
    detector.flush();
    expect(result.segments).toMatchObject([{ end: NUMBER, words: [] }]);
    detector.muted = true;
    detector.push(DIGITS.samples);
    expect(result.segments).toHaveLength(1);
    detector.reset();
    expect([detector.time, detector.muted]).toEqual([0, true]);
    detector.close();
    detector.close();
    expect(() => detector.push(DIGITS.samples)).toThrow(/close/);
  });

  const primary = channelOf(CAR.samples, 0);
  test.each([
    ["clipping", () => bend(CAR, (x) => 4 * x)],
    ["no-signal", () => new Int16Array(2 * 11 * RATE)],
    ["primary-dead", () => bend(CAR, (x, _, channel) => (channel === 0 ? 0 : x))],
    ["reference-dead", () => bend(CAR, (x, _, channel) => (channel === 1 ? 0 : x))],
    ["reference-copy", () => CAR.samples.map((_, i) => primary[i >> 1])],
    ["swapped", () => join(SWAPPED, SWAPPED)],
  ])("the fault %s", (kind, samples) => {
    expect(detect(samples(), { method: "entropy" }).faults).toContainEqual(faultOf(kind));
  });
});

describe("Listener", () => {
  let board;
  afterEach(() => board.close());

  test("callbacks and their fields", async () => {
    board = await simulate({ samples: CLIPPED, sampleRate: 16000, channels: 1 });
    const watch = watched();
    const listener = new Listener(watch.options);
    listener.start();
    await board.play();
    expectEveryField(watch, listener);
  });

  test("members, and the options of Detector", async () => {
    board = await simulate(CAR);
    const tuning = Object.fromEntries(NUMERIC_OPTIONS.map(({ name, value }) => [name, value]));
    new Listener({ ...tuning, sampleRate: 8000, primary: 1 }).close();
    const ends = [];
    const listener = new Listener({ method: "entropy", onSpeechEnd: (event) => ends.push(event) });
    listener.start();
    await board.play(CAR.labels[0].end);
    listener.stop();
    expect(ends).toHaveLength(1);
    expect(listener.time).toBeCloseTo(CAR.labels[0].end, 1);
    listener.start();
    listener.muted = true;
    await board.play();
    expect([listener.muted, ends.length]).toEqual([true, 1]);
    listener.close();
    expect(() => listener.start()).toThrow(/close/);
  });

  async function faultsWhen(before, during) {
    board = await simulate(DIGITS);
    const faults = [];
    before();
    new Listener({ ...MONO, onFault: (fault) => faults.push(fault) }).start();
    await board.play(1);
    during();
    await board.play(3);
    return faults;
  }
  const nothing = () => {};

  test("the fault overrun", async () => {
    expect(await faultsWhen(nothing, () => board.stall(1))).toContainEqual(faultOf("overrun"));
  });

  test("the fault slow-input", async () => {
    // Closing the simulation gives back the real clock.
    const doubleTheClock = () => {
      const now = Date.now;
      Date.now = () => 2 * now();
    };
    expect(await faultsWhen(doubleTheClock, nothing)).toContainEqual(faultOf("slow-input"));
  });
});
