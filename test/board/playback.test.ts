import { expect, test } from "vitest";
import { Detector } from "../../device/index.ts";
import { detectOnBoard } from "../../host-sim/board/detect.ts";
import { readFixture } from "../support/audio.ts";
import { resampled } from "../support/resampled.ts";
import { runWired } from "./wired.ts";

test("playback reaches the board's detector in step with the recording", async () => {
  const { samples: talk, sampleRate } = readFixture("digits");
  const played = talk.toReversed();
  const samples = talk.map((sample, i) => sample / 2 + (played[i - 700] ?? 0) / 3);
  const options = { sampleRate, channels: 1, echo: true };
  const [onHost, onBoard] = [[], []];
  const detector = new Detector({
    ...options,
    playbackBufferMs: 10000,
    onFrame: ({ energy }) => onHost.push(energy),
  });
  detector.playback(played);
  detector.push(samples);
  detector.flush();

  const ignore = () => {};
  const events = {
    onSpeechStart: ignore,
    onSpeechEnd: ignore,
    onFault: ignore,
    onFrame: ({ energy }) => onBoard.push(energy),
  };
  await detectOnBoard(samples, options, events, { played, blockFrames: 333 });
  expect(onBoard.length).toBeGreaterThan(300);
  expect(onBoard).toEqual(onHost);
});

test.each(["fpu", "sanitized"])(
  "a sound at another rate reaches the speaker with the host's bits: %s",
  async (target) => {
    const sound = Int16Array.from({ length: 3000 }, (_, i) => ((i * i) % 60001) - 30000);
    const body = `
    const audio = { io: I2S, clock: 1, wordSelect: 2, dataIn: 3, dataOut: 4 };
    const listener = new Listener({ audio, channels: 1, method: "edge", playbackRate: 22050, onFault() {} });
    listener.start();
    listener.play(Int16Array.from({ length: 3000 }, (_, i) => ((i * i) % 60001) - 30000));`;
    const { speaker } = await runWired(
      body,
      { samples: new Int16Array(8000), sampleRate: 16000, channels: 1 },
      target,
    );
    const wanted = resampled(sound, 22050, 16000);
    const first = speaker.findIndex(Boolean);
    expect(speaker.subarray(first, first + wanted.length)).toEqual(wanted);
  },
);
