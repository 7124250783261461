import { afterEach, describe, expect, test } from "vitest";
import { Listener } from "../../../device/listener.ts";
import { I2S } from "../../../host-sim/sim/i2s.ts";
import { AudioIn, AudioOut, simulate } from "../../../host-sim/sim/index.ts";

const RATE = 16000;
const QUIET = { samples: new Int16Array(3 * RATE), sampleRate: RATE, channels: 1 };
const PINS = { clock: 26, wordSelect: 25, dataIn: 33, dataOut: 22 };
const level = (seconds, value) => new Int16Array(seconds * RATE).fill(value);

let board;
afterEach(() => board?.close());

describe.each([
  ["the I2S port", { audio: { io: I2S, ...PINS } }, 0.08],
  ["the SDK's output", {}, 0.27],
])("on %s", (_, options, latestSeconds) => {
  async function start() {
    board = await simulate(QUIET);
    const listener = new Listener({ channels: 1, method: "entropy", ...options });
    listener.start();
    return listener;
  }

  test("each sound has its own time and samples, without the driver's padding", async () => {
    const listener = await start();
    const sounds = [level(0.2, 100), level(0.05, -200)];
    expect(board.sounds()).toEqual([]);
    const askedAt = [];
    for (const sound of sounds) {
      await board.play(1);
      askedAt.push(board.time);
      listener.play(sound);
    }
    await board.play();
    expect(board.sounds().map(({ samples }) => samples)).toEqual(sounds);
    board.sounds().forEach(({ start, end }, i) => {
      expect(start).toBeGreaterThanOrEqual(askedAt[i]);
      expect(start).toBeLessThan(askedAt[i] + latestSeconds);
      expect(end - start).toBeCloseTo(sounds[i].length / RATE, 6);
    });
  });

  test("a pause within a sound parts it only if it is as long as the test says", async () => {
    const listener = await start();
    listener.play(
      level(0.5, 100)
        .fill(0, 800, 900)
        .fill(0, 0.2 * RATE, 0.4 * RATE),
    );
    await board.play();
    const [first, second] = board.sounds();
    expect([first.end - first.start, second.start - first.end]).toEqual(
      [0.2, 0.2].map((s) => expect.closeTo(s, 6)),
    );
    expect(board.sounds(0.3)).toMatchObject([{ start: first.start, end: second.end }]);
  });
});

test.each([
  ["the I2S port", (onReadable) => Array(2).fill(new I2S({ ...PINS, channels: 1, gain: 1, onReadable }))],
  ["the SDK's output", (onReadable) => [new AudioIn({ onReadable }), new AudioOut()]],
])("a sound from %s starts at the frame in which the microphone hears it", async (_, open) => {
  board = await simulate(QUIET, { echo: 1 });
  const heard = [];
  const [input, output] = open(function () {
    heard.push(...new Int16Array(this.read()));
  });
  input.start();
  output.start();
  await board.play(0.7);
  output.write(new Int16Array(2046).fill(100).buffer);
  await board.play();
  const [{ start, end }] = board.sounds();
  expect([start * RATE, end * RATE]).toEqual(
    [heard.indexOf(100), heard.lastIndexOf(100) + 1].map((frame) => expect.closeTo(frame, 3)),
  );
});

test("an output at another rate is timed by the recording's clock", async () => {
  board = await simulate(QUIET);
  await board.play(1);
  const output = new AudioOut({ sampleRate: 22050 });
  output.write(new Int16Array(4 * 2046).fill(100).buffer);
  output.start();
  await board.play();
  expect(board.sounds()).toMatchObject([
    { start: expect.closeTo(1, 3), end: expect.closeTo(1 + (4 * 2046) / 22050, 3) },
  ]);
});

test("a pause that is no length of time is refused", async () => {
  board = await simulate(QUIET);
  for (const pause of [0, -1, NaN]) expect(() => board.sounds(pause)).toThrow(/pauseSeconds/);
});
