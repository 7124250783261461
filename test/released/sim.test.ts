import { pathToFileURL } from "node:url";
import { afterEach, expect, test } from "vitest";
import { AudioIn, AudioOut, Time, Timer, moddable, simulate } from "voxedge/sim";
import { fixturePath } from "../support/audio.ts";
import { DIGITS } from "../support/signals.ts";

const SILENCE = { samples: new Int16Array(16000), sampleRate: 16000, channels: 1 };
const FORMAT = { sampleRate: 16000, channels: 1, bitsPerSample: 16 };
const PROPERTIES = { ...FORMAT, audioType: "LPCM", format: "buffer" };

let board;
afterEach(() => board?.close());

/** Starts an input, and gives the list that its blocks join. */
function record() {
  const blocks = [];
  new AudioIn({
    onReadable() {
      blocks.push(new Int16Array(this.read()));
    },
  }).start();
  return blocks;
}

test("simulate takes a path or a URL, and sampleRate", async () => {
  for (const source of [fixturePath("digits.wav"), pathToFileURL(fixturePath("digits.wav"))]) {
    board = await simulate(source, { sampleRate: 8000 });
    expect(new AudioIn().sampleRate).toBe(8000);
  }
});

test("blockFrames and unevenBlocks", async () => {
  const lengthsWith = async (options) => {
    board = await simulate(SILENCE, options);
    const blocks = record();
    await board.play(0.5);
    return [...new Set(blocks.map(({ length }) => length))];
  };
  expect(await lengthsWith({ blockFrames: 160 })).toEqual([160]);
  expect((await lengthsWith({ blockFrames: 160, unevenBlocks: true })).length).toBeGreaterThan(1);
});

test("sharedPort", async () => {
  board = await simulate(SILENCE, { sharedPort: true });
  const input = new AudioIn();
  expect(() => new AudioOut()).toThrow(/in use/);
  input.close();
  new AudioOut().close();
});

test("AudioIn", async () => {
  board = await simulate(DIGITS);
  const byteCounts = [];
  const input = new AudioIn({ ...FORMAT, onReadable: (byteCount) => byteCounts.push(byteCount) });
  expect(input).toMatchObject(PROPERTIES);
  input.start();
  await board.play(0.04);
  expect(byteCounts).toEqual([1024]);
  expect(new Int16Array(input.read(8))).toEqual(DIGITS.samples.slice(0, 4));
  expect(input.read(new Uint8Array(8))).toBe(8);
  input.stop();
  expect(input.read()).toBeUndefined();
  input.close();
});

test("AudioOut, played and echo", async () => {
  board = await simulate(SILENCE, { echo: 0.5 });
  const blocks = record();
  const output = new AudioOut({
    ...FORMAT,
    onWritable(byteCount) {
      this.write(new Int16Array(byteCount / 2).fill(1000).buffer);
    },
  });
  expect(output).toMatchObject({ ...PROPERTIES, volume: 1 });
  output.volume = 0.5;
  output.start();
  await board.play(0.5);
  output.stop();
  output.close();
  expect([board.played.at(-1), blocks.at(-1).at(-1)]).toEqual([500, 250]);
});

test("Timer, Time, time, stall and traced", async () => {
  board = await simulate(SILENCE);
  const note = (name) => () => globalThis.trace(`${name}@${Time.ticks} `);
  Timer.set(note("set"), 10);
  Timer.schedule(Timer.set(note("schedule"), 10), 30);
  const repeating = Timer.repeat(note("repeat"), 40);
  await board.play(0.1);
  Timer.clear(repeating);
  Timer.delay(100);
  board.stall(0.1);
  await board.play(0.1);
  expect(board.traced).toBe("set@10 schedule@30 repeat@40 repeat@80 ");
  expect([board.time, Time.delta(100), Time.delta(100, 150)]).toEqual([0.4, 300, 50]);
});

test.each([
  ["embedded:io/audio/in", "AudioIn"],
  ["embedded:io/audio/out", "AudioOut"],
  ["timer", "Timer"],
  ["time", "Time"],
])("moddable() resolves %s", (id, name) => {
  const plugin = moddable();
  expect(plugin.load(plugin.resolveId(id))).toContain(`${name} as default`);
});
