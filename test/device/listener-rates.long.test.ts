// Sounds at other rates than the microphones', what is left to play, and the raw blocks.
import { afterEach, describe, expect, test } from "vitest";
import { Listener } from "../../device/listener.ts";
import { I2S } from "../../host-sim/sim/i2s.ts";
import { simulate } from "../../host-sim/sim/index.ts";
import { resampled } from "../support/resampled.ts";
import { CAR, join, resample } from "../support/signals.ts";
import { prompts, roomWith } from "./echo/rig.ts";

const QUIET = { samples: roomWith(new Float32Array(8 * 16000)).toSamples(), sampleRate: 16000, channels: 1 };
const audio = { io: I2S, clock: 26, wordSelect: 25, dataIn: 33, dataOut: 22 };
const tone = (length) => Int16Array.from({ length }, (_, i) => 9000 + 8000 * Math.sin(i / 7));
const withoutPadding = (samples) => samples.slice(0, samples.findLastIndex(Boolean) + 1);

let board;
afterEach(() => board?.close());

async function listen(options, recording = QUIET, simulation = {}) {
  board = await simulate(recording, simulation);
  const listener = new Listener({ channels: recording.channels, ...options });
  listener.start();
  return listener;
}

// The latest start of a sound, and one block more, as the listener learns of the speaker once a block.
describe.each([
  ["one I2S port", { audio }, 56 + 32],
  ["the SDK's classes", {}, 260],
])("with %s", (_, options, latestMs) => {
  test.each([8000, 22050, 48000])(
    "pieces at %i Hz make one sound, with no click, and each is told of once",
    async (playbackRate) => {
      const listener = await listen({ ...options, playbackRate });
      const [sound, done] = [tone(playbackRate), []];
      const cuts = [0, 1, 700, 701, playbackRate / 2, playbackRate];
      for (const [i, from] of cuts.slice(0, -1).entries()) {
        listener.play(sound.subarray(from, cuts[i + 1]), () => done.push([i, listener.playing]));
        if (i === 3) await board.play(0.1);
      }
      await board.play(1.5);
      expect(done).toEqual([0, 1, 2, 3, 4].map((i) => [i, i < 4]));
      expect(withoutPadding(board.played)).toEqual(resampled(sound, playbackRate, 16000));
    },
  );

  test("each sound keeps the rate that it was given at", async () => {
    const listener = await listen(options);
    const rates = [16000, 24000, 8000, 16000];
    for (const rate of rates) {
      listener.playbackRate = rate;
      listener.play(tone(3000));
    }
    expect(() => (listener.playbackRate = 7999)).toThrow(RangeError);
    expect(listener.playbackRate).toBe(16000);
    await board.play(1.5);
    const wanted = rates.map((rate) => (rate === 16000 ? tone(3000) : resampled(tone(3000), rate, 16000)));
    expect(withoutPadding(board.played)).toEqual(join(...wanted));
  });

  test("queuedMs runs down with the sound", async () => {
    const listener = await listen({ ...options, playbackRate: 24000 });
    expect(listener.queuedMs).toBe(0);
    listener.play(tone(24000));
    listener.play(tone(24000));
    expect(Math.abs(listener.queuedMs - 2000)).toBeLessThan(3);
    for (let ms = 300; ms < 2000; ms += 300) {
      await board.play(0.3);
      expect(listener.queuedMs).toBeGreaterThan(2000 - ms - 3);
      expect(listener.queuedMs).toBeLessThan(2000 - ms + latestMs);
    }
    listener.stopPlaying();
    expect(listener.queuedMs).toBe(0);
  });

  test("the echo of a sound at another rate is not speech", async () => {
    const heard = [];
    const callbacks = { onSpeechStart: (event) => heard.push(event), onFault: (fault) => heard.push(fault) };
    const listener = await listen({ ...options, echo: true, playbackRate: 22050, ...callbacks }, QUIET, {
      echo: 0.5,
      echoDelayMs: 3,
    });
    listener.play(resample({ samples: prompts(6), channels: 1 }, 22050));
    await board.play(7);
    expect(heard).toEqual([]);
    expect(board.played.length / 16000).toBeGreaterThan(5.9);
  });
});

test("onRaw gets every sample as it came, muted or not, and what was played with it", async () => {
  const [heard, played] = [[], []];
  const onRaw = (microphones, speaker) => (heard.push(microphones.slice()), played.push(speaker.slice()));
  const listener = await listen({ audio, echo: true, onRaw }, CAR);
  listener.play(tone(5000));
  await board.play(0.5);
  listener.muted = true;
  await board.play(0.5);
  const [all, sent] = [join(...heard), join(...played)];
  expect(all.length).toBeGreaterThan(2 * 15000);
  expect(all).toEqual(CAR.samples.subarray(0, all.length));
  expect(sent).toHaveLength(all.length / 2);
  expect(sent.filter(Boolean)).toEqual(tone(5000));
  expect(() => new Listener({ onRaw: 1 })).toThrow("onRaw must be a function");
});
