import fc from "fast-check";
import { expect, test } from "vitest";
import { Detector } from "../../device/index.ts";
import { METHODS } from "../../device/option-table.ts";
import { runOnBoard } from "../../host-sim/board/run.ts";
import { validOptions } from "./arbitraries.ts";

/** What firmware/meter.c adds to each allocation. */
const OVERHEAD_BYTES = 8;
const CALLBACKS = [[], ["onAudio"], ["onFrame"], ["onAudio", "onFrame"]];

const cases = [
  ...METHODS.map((method) => ({ method, channels: 2, words: true, pitch: true })),
  { channels: 2, echo: true, denoise: true },
  ...fc.sample(validOptions, { seed: 5, numRuns: 35 }),
].map((options, i) => {
  const callbacks = CALLBACKS[i % CALLBACKS.length];
  const members = Object.entries(options).map(
    ([name, value]) => `${name}: ${typeof value === "string" ? `"${value}"` : value}`,
  );
  return {
    source: `{ ${[...members, ...callbacks.map((name) => `${name}() {}`)]} }`,
    options: { ...options, ...Object.fromEntries(callbacks.map((name) => [name, () => {}])) },
  };
});

test("memoryFor takes nothing, and tells on board and host what the board then allocates", async () => {
  const app = `
    import { recordMemory } from "natives";
    import record from "recorder";
    import { Detector } from "voxedge";
    export default function () {
      for (const options of [${cases.map(({ source }) => source)}]) {
        record("bytes", Detector.memoryFor(options));
        const detector = new Detector(options);
        detector.reset();
        detector.close();
      }
      recordMemory();
    }`;
  const records = [];
  const { nativeBytes } = await runOnBoard({ app }, new Int16Array(0), {}, (record) => records.push(record));
  const [, , , , kept, , allocations] = records.pop();
  const told = records.map(([, bytes]) => bytes);
  expect(kept).toBe(0);
  expect(told).toEqual(cases.map(({ options }) => Detector.memoryFor(options)));
  expect(new Set(told).size).toBeGreaterThan(30);
  // The meter adds up every allocation, freed or not. A detector that was told too much or too little would have thrown.
  expect(nativeBytes.after).toBe(told.reduce((sum, bytes) => sum + bytes, allocations * OVERHEAD_BYTES));
});

test.each([16000, 48000])(
  "at %i Hz memory comes in pieces of at most 64 KB, and none is kept if one is lacking",
  async (sampleRate) => {
    const app = `
    import { failAllocation, recordMemory } from "natives";
    import record from "recorder";
    import { Detector } from "voxedge";
    import { Commands } from "voxedge/commands";
    export default function () {
      const options = { sampleRate: ${sampleRate}, channels: 2, echo: true, denoise: true, commands: new Commands(), onAudio() {} };
      for (let nth = 1; nth < 10; nth++) {
        failAllocation(nth);
        try { new Detector(options).close(); } catch (error) { record("refused", error.name); }
      }
      recordMemory();
    }`;
    const records = [];
    await runOnBoard({ app }, new Int16Array(0), {}, (record) => records.push(record));
    const [, , , , kept, largest] = records.pop();
    expect(largest).toBeLessThanOrEqual(64 * 1024);
    expect(kept).toBe(0);
    expect(records.length).toBeGreaterThan(3);
    expect(new Set(records.map(String))).toEqual(new Set(["refused,RangeError"]));
  },
);

test("a detector takes internal RAM, and where only PSRAM is left it says so", async () => {
  const app = `
    import { failAllocation, fitPsram } from "natives";
    import record from "recorder";
    import { Detector } from "voxedge";
    function listen(name) {
      try {
        const detector = new Detector({ channels: 1, onFault: ({ kind }) => record(name + ": " + kind) });
        detector.push(new Int16Array(1600));
        detector.reset();
        detector.push(new Int16Array(1600));
      } catch (error) {
        record(name + ": " + error.name);
      }
    }
    export default function () {
      failAllocation(2);
      listen("no room");
      fitPsram();
      listen("room in both");
      failAllocation(2);
      listen("room in PSRAM");
    }`;
  const told = [];
  await runOnBoard({ app }, new Int16Array(0), {}, ([text]) => told.push(text));
  expect(told).toEqual(["no room: RangeError", ...Array(2).fill("room in PSRAM: slow-memory")]);
});

test("memoryFor refuses the options that the constructor refuses", () => {
  expect(() => Detector.memoryFor({ channels: 2, sampleRate: 44100 })).toThrow(RangeError);
});
