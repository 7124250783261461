// What a program meets that sets as little as it can.
import { afterEach, describe, expect, test, vi } from "vitest";
import { Detector } from "../../device/index.ts";
import { Listener } from "../../device/listener.ts";
import { segmentsOf } from "../../host-sim/node.ts";
import { I2S } from "../../host-sim/sim/i2s.ts";
import { simulate } from "../../host-sim/sim/index.ts";
import { SENTENCES } from "../support/clips.ts";
import { fan } from "../support/noises.ts";
import { pathsIn } from "../support/rooms.ts";
import { NO_ERRORS, Scene, direct, errorsIn } from "../support/scene.ts";
import { CAR, RATE } from "../support/signals.ts";

let board;
afterEach(() => {
  board?.close();
  vi.restoreAllMocks();
});

describe("after something is said close to one of two microphones", () => {
  const ROOM = { size: [5, 4, 2.7], reverbSeconds: 0.3 };
  const PAIR = [1.7, 1.85].map((x) => [x, 1.3, 1]);
  const close = [direct(), direct(-10, 7)];
  const far = pathsIn(ROOM, [1.8, 2.4, 1.2], PAIR);

  function answers(take) {
    const scene = new Scene(6, 2).addToEach(fan, -60, 10 + take);
    scene.say(SENTENCES[take % SENTENCES.length], -32, 1, far);
    return scene;
  }

  function conversation(take) {
    const scene = new Scene(14, 2).addToEach(fan, -60, take);
    let time = scene.say(SENTENCES[take], -26, 1.5, close);
    for (const i of [1, 2]) time = scene.say(SENTENCES[(take + i) % SENTENCES.length], -32, time + 1.5, far);
    return scene;
  }

  test.each([0, 1, 2])("someone further off is heard, unless talker is near (take %i)", (take) => {
    expect(errorsIn(conversation(take))).toEqual(NO_ERRORS);
    expect(errorsIn(conversation(take), { talker: "near" }).missed).toHaveLength(2);
  });

  test.each([
    [30, 1000, 0],
    [61, 1000, 1],
    [61, 14, 1],
  ])("talker near, muted for %i s in pushes of %i, hears %i distant utterances", (seconds, size, count) => {
    let heard = 0;
    const detector = new Detector({ channels: 2, talker: "near", onSpeechEnd: () => heard++ });
    detector.push(conversation(0).toSamples(), 2 * 5 * RATE);
    detector.muted = true;
    const silence = new Int16Array(size);
    while (detector.time < 5 + seconds) detector.push(silence);
    detector.muted = false;
    heard = 0;
    detector.push(answers(0).toSamples());
    detector.flush();
    expect(heard).toBe(count);
  });
});

test("a detector must be told its channels, and a listener opens two", () => {
  for (const options of [undefined, {}, { sampleRate: 8000, channels: undefined }]) {
    expect(() => new Detector(options)).toThrow(/channels is required: 1 for mono/);
    expect(() => Detector.memoryFor(options)).toThrow(RangeError);
  }
  expect([new Listener(), new Listener({ channels: undefined })].map((one) => one.channels)).toEqual([2, 2]);
  expect(Listener.memoryFor()).toBe(Detector.memoryFor({ channels: 2 }));
});

describe("without onFault", () => {
  const halfDead = CAR.samples.map((x, i) => (i & 1 ? 0 : x));
  const recording = { samples: halfDead, sampleRate: RATE, channels: 2 };

  test("a dead microphone goes once to the console, and with onFault not at all", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const detector = new Detector({ channels: 2 });
    for (let i = 0; i < 3; i++) detector.push(halfDead);
    new Detector({ channels: 2, onFault() {} }).push(halfDead);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^voxedge: reference-dead: .*its wiring/)]]);
  });

  test("on a board it goes to trace, as does the first of many overruns", async () => {
    board = await simulate(recording);
    new Listener({ audio: { io: I2S, clock: 26, wordSelect: 25, dataIn: 33 } }).start();
    for (let i = 0; i < 3; i++) {
      await board.play(1);
      board.stall(0.6);
    }
    await board.play(1);
    expect(board.traced.match(/^voxedge: [\w-]+/gm)).toEqual(["voxedge: reference-dead", "voxedge: overrun"]);
  });

  test("segmentsOf makes it a warning", async () => {
    const warnings = [];
    await segmentsOf(recording, { onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(/^reference-dead: /)]);
  });
});

describe.each([
  ["one I2S port", { audio: { io: I2S, clock: 26, wordSelect: 25, dataIn: 33, dataOut: 22 } }],
  ["the SDK's classes", {}],
])("the wait for an answer, playing with %s", (_, options) => {
  const prompt = (seconds) => new Int16Array(seconds * RATE).fill(1);

  async function waiting(noSpeechMs) {
    const samples = new Scene(12).addToEach(fan, -60, 1).toSamples();
    board = await simulate({ samples, sampleRate: RATE, channels: 1 });
    const times = [];
    const onNoSpeech = ({ time }) => times.push(time);
    const listener = new Listener({ ...options, channels: 1, noSpeechMs, onNoSpeech });
    listener.start();
    return { listener, times };
  }

  test("counts from the end of the last sound", async () => {
    const { listener, times } = await waiting(1000);
    let ended;
    listener.play(prompt(2));
    listener.play(prompt(2), () => (ended = listener.time));
    expect(listener.noSpeechMs).toBe(1000);
    await board.play(8);
    expect(ended).toBeGreaterThan(3.9);
    expect(times).toEqual([expect.closeTo(ended + 1, 1)]);
  });

  test("also when it is set meanwhile, or had run out before", async () => {
    const { listener, times } = await waiting(500);
    await board.play(2);
    let ended;
    listener.play(prompt(3), () => (ended = listener.time));
    await board.play(0.5);
    listener.noSpeechMs = 800;
    expect(() => (listener.noSpeechMs = -1)).toThrow(RangeError);
    await board.play(6);
    expect(times).toEqual([0.5, expect.closeTo(ended + 0.8, 1)]);
  });

  test("counts from stopPlaying, but only if something was playing", async () => {
    const { listener, times } = await waiting(1000);
    listener.play(prompt(5));
    await board.play(2);
    listener.stopPlaying();
    const stopped = listener.time;
    await board.play(0.6);
    listener.stopPlaying();
    await board.play(4);
    expect(times).toEqual([expect.closeTo(stopped + 1, 1)]);
  });
});
