// The queue's contract, and playback that cannot be cancelled.
import { describe, expect, test } from "vitest";
import { Detector } from "../../../device/index.ts";
import { coreOf, INSPECTED } from "../../../device/inspect.ts";
import { recordingDetector } from "../../support/audio.ts";
import { WORDS } from "../../support/clips.ts";
import { fan, hiss } from "../../support/noises.ts";
import { expectNear, RATE, resample, toSamples } from "../../support/signals.ts";
import { echoOf, feed, listen, prompts, roomWith } from "./rig.ts";

const queued = (detector) => coreOf(detector).pipeline.playback.queued;
const played = prompts(8);
const heard = roomWith(echoOf(played)).toSamples();

test("playback needs the option, an Int16Array and an open detector", () => {
  expect(() => new Detector({ channels: 2 }).playback(played)).toThrow(
    "playback needs the option echo: true",
  );
  const detector = new Detector({ channels: 2, echo: true });
  expect(() => detector.playback([1])).toThrow(TypeError);
  expect(() => detector.playback(new Int16Array(4), 5)).toThrow(/count must be a whole number from 0 to 4/);
  detector.close();
  expect(() => detector.playback(played)).toThrow("playback was called after close");
});

test("more than playbackBufferMs is refused whole, by name", () => {
  const detector = new Detector({ channels: 2, ...INSPECTED, echo: true, playbackBufferMs: 100 });
  detector.playback(new Int16Array(1000));
  expect(() => detector.playback(new Int16Array(601))).toThrow(RangeError);
  expect(() => detector.playback(new Int16Array(601))).toThrow(/playbackBufferMs \(100\)/);
  detector.playback(new Int16Array(601), 600);
  expect(queued(detector)).toBe(1600);
});

test("the queue empties with each sample of the microphones, muted or not; a flush takes none, and a reset all", () => {
  const detector = new Detector({ ...INSPECTED, echo: true, channels: 2 });
  const after = (act) => (act(), queued(detector));
  const push = (count) => () => detector.push(new Int16Array(count));
  detector.playback(played, 4000);
  expect(after(push(501))).toBe(3750);
  expect(after(() => detector.flush())).toBe(3750);
  expect(after(push(499))).toBe(3500);
  expect(after(() => (detector.muted = true))).toBe(3500);
  expect([after(push(1001)), after(push(999))]).toEqual([3000, 2500]);
  expect(after(() => detector.reset())).toBe(0);
});

test("results do not depend on the blocks, on how far ahead the playback is given, or on the callbacks", () => {
  const scene = roomWith(echoOf(played.subarray(0, 4 * RATE)));
  scene.say(WORDS[0], -24, 2.5);
  const samples = scene.toSamples();
  const run = (block, ahead, options) => {
    const { detector, result } = recordingDetector({ channels: 1, echo: true, denoise: true, ...options });
    detector.playback(played, ahead);
    feed(detector, samples, played.subarray(ahead), { block });
    return result.segments.map(({ start, end, audio }) => ({ start, end, audio }));
  };
  const usual = run(512, 0);
  expect(usual).toHaveLength(1);
  expect(run(37, 3000)).toEqual(usual);
  expect(run(4000, 0, { onFrame: undefined })).toEqual(usual);
});

test("muting in the middle of prompts keeps the delay, and lets no echo through", () => {
  const each = (seconds, detector) => (detector.muted = seconds > 2 && seconds % 1.5 < 0.4);
  const { segments, delayMs } = listen(heard, played, {}, { block: 500, each });
  expect(segments).toEqual([]);
  expect(Math.abs(delayMs - 40)).toBeLessThan(1);
});

test("after lost input the delay is found anew", () => {
  const late = roomWith(echoOf(played, { delayMs: 120 })).toSamples();
  const lost = 0.064 * RATE;
  late.copyWithin(3 * RATE, 3 * RATE + lost);
  const { delayMs, faults } = listen(late.subarray(0, -lost), played.subarray(0, -lost));
  expect(Math.abs(delayMs - 56)).toBeLessThan(1);
  expect(faults).toEqual([]);
});

test.each([
  ["playback-late", "after its echo", () => [heard.subarray(3000), played.subarray(0, -3000)]],
  [
    "playback-early",
    "400 ms before its echo",
    () => [roomWith(echoOf(played, { delayMs: 400 })).toSamples(), played],
  ],
  [
    "playback-rate",
    "1% faster than it is played",
    () => [heard, resample({ samples: played, channels: 1 }, 15840)],
  ],
])("%s is reported of playback that comes %s", (kind, _, streams) => {
  expect(listen(...streams()).faults).toEqual([kind]);
});

test("so is playback-rate of a queue that keeps running dry, but not of one gap", () => {
  const faultsWith = (share) => {
    const { detector, result } = recordingDetector({ channels: 1, echo: true });
    for (let at = 0; at < 2 * RATE; at += 512) {
      detector.playback(played.subarray(at, at + 512 * share(at)));
      detector.push(heard.subarray(at, at + 512));
    }
    return result.faults.map(({ kind }) => kind);
  };
  expect(faultsWith(() => 0.5)).toEqual(["playback-rate"]);
  expect(faultsWith((at) => (at === 512 * 30 ? 0 : 1))).toEqual([]);
});

test("beeps, from which no delay can be found, are no fault and no speech", () => {
  const beeps = played.map((_, i) =>
    i % 9000 < 3000 ? 6000 * Math.sin(i * (0.3 + 0.1 * (Math.floor(i / 9000) % 3))) : 0,
  );
  expect(listen(roomWith(echoOf(beeps)).toSamples(), beeps)).toMatchObject({ segments: [], faults: [] });
});

test("with the options off, neither takes any memory", () => {
  const onAudio = () => {};
  const { pipeline } = coreOf(new Detector({ channels: 1, ...INSPECTED, onAudio }));
  expect([pipeline.echo, pipeline.playback, pipeline.removal]).toEqual([null, null, null]);
  const pair = coreOf(new Detector({ channels: 2, ...INSPECTED, onAudio })).pipeline;
  expect([pair.echo, pair.playback, pair.denoiser]).toEqual([null, null, null]);
  expect(Detector.memoryFor({ channels: 2, denoise: true })).toBe(Detector.memoryFor({ channels: 2 }));
  expect(Detector.memoryFor({ channels: 2, playbackBufferMs: 5000 })).toBe(
    Detector.memoryFor({ channels: 2 }),
  );
});

test.each([300, 550, 800])(
  "echo that is %i ms late is cancelled with echoDelayMs, and a word over it is heard",
  (delayMs) => {
    const echo = echoOf(played, { delayMs });
    const scene = roomWith(echo);
    scene.say(WORDS[0], -24, 5);
    const echoDelayMs = delayMs - 90;
    const { segments, faults, delayMs: foundMs } = listen(scene.toSamples(), played, { echoDelayMs });
    expect(faults).toEqual([]);
    expect(Math.abs(foundMs - 90)).toBeLessThan(1);
    expectNear(segments, scene.labels, 0.15);
  },
);

test("a sound's echo is still cancelled a second after its end, if it comes that late", () => {
  const short = played.map((sample, i) => (i < 4 * RATE ? sample : 0));
  const late = roomWith(echoOf(short, { delayMs: 1100 })).toSamples();
  expect(listen(late, short, { echoDelayMs: 1000 })).toMatchObject({ segments: [], faults: [] });
});

test.each([hiss, fan].flatMap((noise) => [0, 1].map((from) => [noise.name, from, noise])))(
  "%s that is played from %i s on and never heard is no fault",
  (_, from, noise) => {
    const steady = toSamples(noise(8, 3).map((x, i) => (i < from * RATE ? 0 : 3000 * x)));
    const room = roomWith(new Float32Array(8 * RATE)).add(hiss(8 - from, 9), -50, { at: from });
    expect(listen(room.toSamples(), steady).faults).toEqual([]);
  },
);

describe.each([8000, 22050, 44100])("playback at %i Hz", (playbackRate) => {
  const given = resample({ samples: played, channels: 1 }, playbackRate);
  const sounded = resample({ samples: given, channels: 1 }, (RATE * RATE) / playbackRate);

  test("is cancelled", () => {
    const room = roomWith(echoOf(sounded)).toSamples();
    const { detector, result } = recordingDetector({ channels: 1, echo: true, playbackRate, ...INSPECTED });
    for (let ms = 0; ms < 7900; ms += 20) {
      detector.playback(given.subarray((ms * playbackRate) / 1000, ((ms + 20) * playbackRate) / 1000));
      detector.push(room.subarray(16 * ms, 16 * (ms + 20)));
    }
    expect(result).toMatchObject({ segments: [], faults: [] });
    expect(coreOf(detector).pipeline.echo.main.path.fit()).toBeGreaterThan(0.9);
  });

  test("is refused whole if it does not fit", () => {
    const detector = new Detector({ channels: 1, echo: true, playbackBufferMs: 100, ...INSPECTED });
    detector.playbackRate = playbackRate;
    expect(() => detector.playback(given, Math.round(0.11 * playbackRate))).toThrow(`at ${playbackRate} Hz`);
    expect(queued(detector)).toBe(0);
    detector.playback(given, playbackRate / 10);
    expect(queued(detector)).toBeGreaterThan(1550);
  });
});
