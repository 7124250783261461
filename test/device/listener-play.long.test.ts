import { afterEach, describe, expect, test, vi } from "vitest";
import { Detector } from "../../device/index.ts";
import { Listener } from "../../device/listener.ts";
import { I2S } from "../../host-sim/sim/i2s.ts";
import { AudioIn, Modules, simulate } from "../../host-sim/sim/index.ts";
import { detect, readFixture } from "../support/audio.ts";

const digits = readFixture("digits");
const car = readFixture("car-two-mic");
const QUIET = { samples: new Int16Array(16000), sampleRate: 16000, channels: 1 };
const audio = { io: I2S, clock: 26, wordSelect: 25, dataIn: 33, dataOut: 22 };
const PDM = { io: I2S, framing: "pdm", clock: 42, dataIn: 41 };

/** No sample is 0, so padding can be told from it. */
const sound = (length, first = 1) => Int16Array.from({ length }, (_, i) => first + (i % 20000));
const withoutPadding = (samples) => samples.slice(0, samples.findLastIndex(Boolean) + 1);

let board;
afterEach(() => {
  board?.close();
  vi.restoreAllMocks();
});

async function listen(options, recording = QUIET, simulation = {}) {
  board = await simulate(recording, simulation);
  const listener = new Listener({ channels: recording.channels, method: "entropy", ...options });
  listener.start();
  return listener;
}

describe.each([
  ["one I2S port", { audio }, 0.08],
  ["the SDK's classes", {}, 0.27],
  ["a PDM microphone and the SDK's output", { audio: PDM }, 0.27],
])("playing with %s", (_, options, latestSeconds) => {
  test.each([0, 1, 2045, 2046, 2047, 25000])("all of %i samples is heard before onDone", async (length) => {
    const listener = await listen(options);
    const calls = [];
    // A view that does not begin its buffer.
    const samples = sound(length + 3).subarray(3);
    listener.play(samples, function () {
      calls.push([this === listener, this.playing, withoutPadding(board.played)]);
    });
    expect(listener.playing).toBe(true);
    await board.play(length / 16000 + latestSeconds + 0.03);
    expect(calls).toEqual([[true, false, samples]]);
  });

  test("sounds follow each other with no gap, also one that comes while another plays", async () => {
    const listener = await listen(options, QUIET, { echo: 1 });
    const [sounds, done] = [[sound(300), sound(9000, 400), sound(777, 50)], []];
    listener.play(sounds[0], () => done.push(0));
    listener.play(sounds[1], () => done.push(1));
    await board.play(0.3);
    listener.play(sounds[2], () => done.push(2));
    await board.play(1);
    expect(done).toEqual([0, 1, 2]);
    expect([...withoutPadding(board.played)]).toEqual(sounds.flatMap((one) => [...one]));
  });

  test.each([0.3, 0.311, 0.33])(
    "stopPlaying at %f s is silent within 60 ms, and calls no onDone",
    async (seconds) => {
      const listener = await listen(options);
      const onDone = vi.fn();
      listener.play(sound(32000), onDone);
      listener.play(sound(10), onDone);
      await board.play(seconds);
      listener.stopPlaying();
      listener.stopPlaying();
      expect(listener.playing).toBe(false);
      await board.play(0.06);
      const { length } = board.played;
      await board.play(2);
      expect(length).toBeGreaterThan(2000);
      expect(board.played).toHaveLength(length);
      expect(onDone).not.toHaveBeenCalled();
      listener.play(sound(3000));
      await board.play(1);
      expect(withoutPadding(board.played.subarray(length))).toEqual(sound(3000));
    },
  );

  test("a stall loses none of a sound, and onDone may play the next", async () => {
    const listener = await listen(options);
    listener.play(sound(20000), () => listener.play(sound(5, 7)));
    await board.play(0.2);
    board.stall(0.9);
    await board.play(2);
    expect([...board.played.filter(Boolean)]).toEqual([...sound(20000), ...sound(5, 7)]);
  });

  test("it plays on while stopped, and then frees the port", async () => {
    const listener = await listen(options);
    listener.volume = 0.5;
    listener.play(new Int16Array(4000).fill(1000));
    listener.stop();
    await board.play(1);
    expect(withoutPadding(board.played)).toEqual(new Int16Array(4000).fill(500));
    expect(listener.time).toBe(0);
    new I2S({ ...audio, channels: 1 }).close();
  });

  test("close silences it, with no callback", async () => {
    const listener = await listen(options);
    const onDone = vi.fn();
    listener.play(sound(8000), onDone);
    await board.play(0.2);
    listener.close();
    const { length } = board.played;
    await board.play(1);
    expect([board.played.length, onDone.mock.calls]).toEqual([length, []]);
    expect(() => listener.play(sound(1))).toThrow(/closed/);
    new I2S({ ...audio, channels: 1 }).close();
  });
});

describe("the echo canceller's playback", () => {
  /** All that the detector is given, with silence where it is given no playback. */
  function watchDetector() {
    const [played, heard] = [[], []];
    const { playback, push } = Detector.prototype;
    vi.spyOn(Detector.prototype, "playback").mockImplementation(function (samples) {
      played.push(...samples);
      playback.call(this, samples);
    });
    vi.spyOn(Detector.prototype, "push").mockImplementation(function (samples, count) {
      heard.push(...samples.subarray(0, count));
      expect(played.length).toBeLessThanOrEqual(heard.length);
      while (played.length < heard.length) played.push(0);
      push.call(this, samples, count);
    });
    /** How long before its echo each sample from `first` to `last` was given. */
    return (first, last) => {
      const placeOf = new Map(played.map((sample, i) => [sample, i]));
      return [
        ...new Set(
          heard.flatMap((sample, i) => (sample >= first && sample <= last ? i - placeOf.get(sample) : [])),
        ),
      ];
    };
  }

  test("on one port it leads the echo by one constant, through stalls, interruptions and muting", async () => {
    const leadsOf = watchDetector();
    const listener = await listen({ audio, echo: true }, QUIET, { echo: 1, echoDelayMs: 2 });
    listener.play(sound(15000));
    await board.play(0.2);
    board.stall(0.2);
    listener.muted = true;
    await board.play(0.107);
    listener.muted = false;
    await board.play(0.1);
    listener.stopPlaying();
    listener.play(sound(9000, 16000));
    await board.play(0.2);
    board.stall(0.25);
    await board.play(1);
    expect(leadsOf(1, 25000)).toEqual([384 + 32]);
  });

  test.each([
    [8000, {}],
    [16000, {}],
    [16000, { unevenBlocks: true }],
    [48000, {}],
  ])(
    "with the SDK's output at %i Hz and %j, all of each sound comes just before its echo",
    async (sampleRate, blocks) => {
      const leadsOf = watchDetector();
      const listener = await listen(
        { echo: true, sampleRate },
        { ...QUIET, sampleRate },
        { echo: 1, ...blocks },
      );
      for (const first of [1, 10001, 20001]) {
        await board.play(0.013);
        listener.play(sound(4 * 2046, first));
        await board.play(1.5);
        const [lead, ...others] = leadsOf(first, first + 4 * 2046 - 1);
        expect(others).toEqual([]);
        expect(Math.abs(lead - 768)).toBeLessThanOrEqual(sampleRate / 1000);
      }
    },
  );

  test("with the SDK's output, it is back in step after audio was lost", async () => {
    const leadsOf = watchDetector();
    const listener = await listen({ echo: true }, QUIET, { echo: 1 });
    listener.play(sound(20000));
    await board.play(0.3);
    board.stall(0.4);
    await board.play(1);
    const [lead, ...others] = leadsOf(12000, 20000);
    expect(others).toEqual([]);
    expect(Math.abs(lead - 768)).toBeLessThan(512);
  });

  test("its queue holds one read, unless more is asked for", () => {
    const bytesWith = (playbackBufferMs) => Detector.memoryFor({ channels: 2, echo: true, playbackBufferMs });
    expect(
      [undefined, 10, 500].map((playbackBufferMs) =>
        Listener.memoryFor({ audio, echo: true, playbackBufferMs }),
      ),
    ).toEqual([40, 40, 500].map(bytesWith));
    expect(() => new Listener({ echo: true, playbackBufferMs: -1 })).toThrow(/playbackBufferMs/);
  });
});

test("on shared pins, a callback can stop, play with the SDK's output, and start again", async () => {
  const onSpeechEnd = vi.fn(function () {
    this.stop();
    this.play(sound(100), this.start);
  });
  await listen({ onSpeechEnd }, digits, { sharedPort: true });
  await board.play();
  expect(onSpeechEnd.mock.calls.length).toBeGreaterThan(1);
  expect(board.played.filter(Boolean).length).toBeGreaterThanOrEqual(200);
});

test("what cannot be played is refused with the cause, and nothing is left waiting", async () => {
  const listener = await listen({}, QUIET, { sharedPort: true });
  expect(() => listener.play([1, 2])).toThrow(/must be an Int16Array/);
  expect(() => listener.play(sound(1), 7)).toThrow(/onDone must be a function/);
  expect(() => (listener.volume = 2)).toThrow(/volume must be a number from 0 to 1, not 2/);
  const has = vi.spyOn(Modules, "has").mockReturnValue(false);
  expect(() => listener.play(sound(1))).toThrow(/dataOut pin, or include .*audioout\/manifest\.json/);
  has.mockRestore();
  expect(() => listener.play(sound(1))).toThrow(/takes the pins/);
  expect(listener.playing).toBe(false);
});

describe("listening with voxedge/i2s", () => {
  test("it gives the Detector's result", async () => {
    const ends = [];
    await listen({ audio, onSpeechEnd: ({ start, end }) => ends.push({ start, end }) }, car);
    await board.play();
    expect(ends.length).toBeGreaterThan(3);
    expect(detect(car.samples, { method: "entropy" }).segments).toMatchObject(ends);
  });

  test.each([
    [0.22, []],
    [0.27, ["overrun"]],
    [3, ["overrun"]],
  ])(
    "a stall of %f s gives the faults %j, by the driver's count and not the clock",
    async (seconds, kinds) => {
      const faults = [];
      await listen({ audio, onFault: ({ kind }) => faults.push(kind) }, digits);
      await board.play(2.5);
      board.stall(seconds);
      const now = Date.now;
      Date.now = () => now() + 5000;
      await board.play(1);
      expect(faults).toEqual(kinds);
    },
  );

  test.each([
    [
      "the SDK's input, whose fault names the cure",
      {},
      [expect.stringMatching(/8000 Hz.*voxedge\/i2s/)],
      1.5,
    ],
    ["voxedge/i2s", { audio: PDM }, [], 3],
  ])("a PDM microphone under %s", async (_, options, messages, heardSeconds) => {
    const faults = [];
    const onFault = ({ message }) => faults.push(message);
    const listener = await listen({ ...options, onFault }, digits, { monoHardware: true });
    await board.play(3);
    expect(faults).toEqual(messages);
    expect(listener.time).toBeCloseTo(heardSeconds, 1);
  });

  test("bad wiring is named, and leaves the listener stopped", async () => {
    expect(() => new Listener({ audio: { clock: 1 } })).toThrow(/audio.io must be a class/);
    await expect(listen({ audio: { ...audio, dataIn: 26 } })).rejects.toThrow(
      "clock and dataIn are both pin 26",
    );
  });
});

test("on Linux, whose driver would crash, stereo is refused before it is opened", async () => {
  vi.spyOn(Modules, "has").mockImplementation((name) => name === "voxedge/linux");
  vi.spyOn(Modules, "importNow").mockReturnValue((await import("../../device/xs/voxedge-linux.js")).default);
  await expect(listen({}, car)).rejects.toThrow(/Linux crashes in stereo: pass channels: 1/);
  new AudioIn().close();
  await listen({ channels: 1 }, car);
});
