import { afterEach, expect, test, vi } from "vitest";
import { AudioIn, AudioOut, Time, Timer, simulate } from "../../../host-sim/sim/index.ts";
import { fixturePath, readFixture } from "../../support/audio.ts";

/** One second in which every sample is its own index. */
const ramp = (channels = 1) => ({
  sampleRate: 8000,
  channels,
  samples: Int16Array.from({ length: 8000 * channels }, (_, i) => i),
});

let board;
afterEach(() => board?.close());

function record(options = {}) {
  const blocks = [];
  new AudioIn({
    ...options,
    onReadable(byteCount) {
      blocks.push([...new Int16Array(this.read(byteCount))]);
    },
  }).start();
  return blocks;
}

test("a file arrives whole, in the driver's blocks", async () => {
  board = await simulate(fixturePath("digits.wav"));
  const blocks = record();
  await board.play();
  expect(blocks[0]).toHaveLength(512);
  expect(Int16Array.from(blocks.flat())).toEqual(readFixture("digits").samples);
});

test("uneven blocks lose nothing, and are the same in every run", async () => {
  const runs = [];
  for (let run = 0; run < 2; run++) {
    board = await simulate(ramp(2), { unevenBlocks: true });
    runs.push(record());
    await board.play();
  }
  expect(new Set(runs[0].map((block) => block.length)).size).toBeGreaterThan(5);
  expect(runs[0].flat()).toEqual([...ramp(2).samples]);
  expect(runs[1]).toEqual(runs[0]);
});

test("one channel of a stereo recording is its first", async () => {
  board = await simulate(ramp(2));
  const blocks = record({ channels: 1 });
  await board.play();
  expect(blocks[0].slice(0, 3)).toEqual([0, 2, 4]);
});

test("a ring that overflows loses its 4096 frames", async () => {
  board = await simulate(ramp());
  const blocks = record();
  board.stall(0.6);
  await board.play();
  expect(blocks.flat()).toEqual([...ramp().samples.subarray(4096)]);
});

test("read is as strict as the driver's", async () => {
  board = await simulate(ramp());
  const input = new AudioIn();
  input.start();
  expect(input.read(new Uint8Array(2))).toBeUndefined();
  await board.play(0.07);
  expect(() => input.read(new Int16Array(1))).toThrow("invalid buffer");
  expect(() => input.read(new Uint8Array(1026))).toThrow("invalid size");
  expect(input.read(new Uint8Array(1024))).toBe(1024);
  input.close();
  expect(() => input.read()).toThrow(/closed/);
});

test("the microphones hear the speaker at the echo's gain", async () => {
  board = await simulate({ ...ramp(), samples: new Int16Array(8000) }, { echo: 0.5 });
  const blocks = record();
  const output = new AudioOut();
  output.start();
  output.write(Int16Array.of(100, -200, 300).buffer);
  await board.play(0.1);
  expect([...board.played]).toEqual([100, -200, 300]);
  expect(blocks[0].slice(0, 4)).toEqual([50, -100, 150, 0]);
});

test("timers, Time and Date.now follow simulated time, until close", async () => {
  const realNow = Date.now;
  board = await simulate(ramp());
  const [startedAt, calls, never] = [Date.now(), [], vi.fn()];
  Timer.set(() => calls.push(`once ${Time.ticks}`), 30);
  const repeating = Timer.repeat(() => calls.push(`again ${Date.now() - startedAt}`), 20);
  Timer.clear(Timer.set(never, 10));
  await board.play(0.045);
  Timer.schedule(repeating);
  await board.play(60);
  expect(calls).toEqual(["again 20", "once 30", "again 40"]);
  expect(never).not.toHaveBeenCalled();
  board.close();
  expect(Date.now).toBe(realNow);
});

test("a mistake in setting up is named", async () => {
  expect(() => new AudioIn()).toThrow(/await simulate/);
  await expect(simulate("absent.wav")).rejects.toThrow(/absent.wav: no such file/);
  await expect(simulate(ramp(), { blockFrames: 0 })).rejects.toThrow(/blockFrames/);
  board = await simulate(ramp());
  expect(() => new AudioIn({ sampleRate: 16000 })).toThrow(
    /asks for 16000 Hz; the recording is played at 8000/,
  );
  expect(() => new AudioIn({ channels: 2 })).toThrow(/asks for 2 channels/);
});
