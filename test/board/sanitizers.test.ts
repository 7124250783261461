// XS, the glue and the core, built for this computer under AddressSanitizer and UBSan. A finding fails the run.
import fc from "fast-check";
import { expect, test } from "vitest";
import { EVENT_LENGTH } from "../../device/core/events.ts";
import { SETTINGS_LENGTH } from "../../device/core/settings.ts";
import { packSettings } from "../../device/options.ts";
import { runOnBoard } from "../../host-sim/board/run.ts";
import { readFixture } from "../support/audio.ts";
import { render, scripts, validOptions } from "./arbitraries.ts";
import { detectHere, detectThere } from "./on-board.ts";

const target = "sanitized";
const EVERYTHING = { words: true, pitch: true, onAudio() {}, onFrame() {} };

/** Runs a script as the application, with `input` fed from the samples, and gives what it recorded. */
async function runScript(body, samples = new Int16Array(0)) {
  const app = `
    import AudioIn from "embedded:io/audio/in";
    import record from "recorder";
    import { Detector } from "voxedge";
    import { Engine } from "voxedge/engine";
    import { Listener } from "voxedge/listener";
    const settings = Float32Array.of(${packSettings({ channels: 2, ...EVERYTHING })});
    const event = new Float32Array(${EVENT_LENGTH});
    export default function () { ${body} }`;
  const records = [];
  await runOnBoard({ app }, samples, { target, blockFrames: 256 }, (record) => records.push(record));
  return records;
}

test("any samples under any valid options", async () => {
  await fc.assert(
    fc.asyncProperty(validOptions, scripts, async (options, script) => {
      const samples = render(script, options);
      expect(await detectThere(samples, options, { target })).toEqual(detectHere(samples, options));
    }),
    { seed: 11, numRuns: 30, endOnFailure: true },
  );
});

test("settings that no check has seen, with resets and drains at any moment", async () => {
  const hostile = fc.oneof(
    fc.constantFrom(NaN, Infinity, -Infinity, -1, 0, 1, 2, 4, 2 ** 31, 3e38, 1e-45),
    fc.float(),
  );
  const changes = fc.array(fc.tuple(fc.nat(SETTINGS_LENGTH - 1), hostile), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  });
  await fc.assert(
    fc.asyncProperty(validOptions, changes, scripts, async (options, changed, script) => {
      const values = packSettings({ ...options, ...EVERYTHING });
      for (const [slot, value] of changed) values[slot] = value;
      const samples = render(script, options);
      const records = await runScript(
        `const engine = new Engine(Float32Array.of(${values}));
        const block = new Int16Array(256), audio = new Int16Array(480);
        let blocks = 0;
        const poll = () => {
          while (engine.poll(event, audio)) if (!event.every(Number.isFinite)) throw new Error("not finite");
        };
        new AudioIn({ sampleRate: 16000, channels: 1, onReadable(bytes) {
          if (bytes < 512) return;
          this.read(block.buffer);
          blocks++;
          for (let at = blocks % 2; at < 256; poll()) if ((at = engine.push(block, at, 256)) < 0) at = ~at;
          if (blocks % 131 === 0) while (engine.drain()) poll();
          if (blocks % 173 === 0) engine.drain(), engine.push(block, 0, 256), engine.reset();
        } }).start();
        return () => { while (engine.drain()) poll(); record("blocks", blocks); };`,
        samples,
      );
      expect(records).toEqual([["blocks", samples.length >> 8]]);
    }),
    { seed: 13, numRuns: 30, endOnFailure: true },
  );
});

test("the glue refuses what would take it out of bounds or into freed memory", async () => {
  const lying = (fields) => `{ buffer: new ArrayBuffer(64), byteOffset: 0, length: 32, ${fields} }`;
  const afterGetter = (action) => `{ byteOffset: 0, length: 32, get buffer() { ${action}; return buffer; } }`;
  const misuses = {
    "new Engine()": /too few/,
    "new Engine(new Float32Array(3))": /too short/,
    "new Engine(new Uint8Array(settings.length))": /too short/,
    "new Engine(7)": /TypeError/,
    "Reflect.construct(Engine, [settings], AudioIn)": /invalid/,
    "Engine.prototype.drain.call({})": /no host object/,
    "Engine.prototype.drain()": /closed/,
    "Engine.prototype.close.call(new AudioIn({ sampleRate: 8000, channels: 1 }))": /invalid/,
    "engine.push(new Int16Array(8))": /too few/,
    "engine.push(new Int16Array(8), -1, 8)": /invalid range/,
    "engine.push(new Int16Array(8), 5, 4)": /invalid range/,
    "engine.push(new Int16Array(8), 0, 9)": /too short/,
    "engine.push(new Int16Array(8), 0, 2 ** 31 - 1)": /too short/,
    "engine.push(new Int16Array(16).subarray(8, 12), 0, 8)": /too short/,
    "engine.push([1, 2, 3], 0, 3)": /TypeError/,
    [`engine.push(${lying("length: 1e6")}, 0, 33)`]: /too short/,
    [`engine.push(${lying("byteOffset: -2")}, 0, 1)`]: /too short/,
    [`engine.push(${lying("byteOffset: 1")}, 0, 8)`]: /not aligned/,
    [`engine.push(${afterGetter("engine.close()")}, 0, 32)`]: /closed/,
    [`engine.push(${afterGetter("buffer.resize(2)")}, 0, 32)`]: /too short/,
    [`engine.push(${afterGetter("buffer.transfer()")}, 0, 32)`]: /detached/,
    "engine.push(new Int16Array(8), 0, { valueOf: () => (engine.close(), 8) })": /closed/,
    "engine.poll(event)": /too few/,
    "engine.poll(new Float32Array(1), new Int16Array(160))": /too short/,
    "engine.poll(event, new Int16Array(159))": /too short/,
    [`engine.poll(new Float32Array(buffer, 0, 8), ${afterGetter("buffer.resize(0)")})`]: /too short/,
    [`engine.poll(event, ${afterGetter("engine.close()")})`]: /closed/,
    "engine.print(Uint8Array.of(9, 20), new Uint8Array(999))": /too short/,
    "engine.print(new Uint8Array(999).fill(9), new Uint8Array(102))": /too short/,
    "engine.vet(Uint8Array.of(2, 0, 0), 0, new Uint8Array(0), new Int32Array(2), event)": /too short/,
    "Engine.resample(new Int16Array(9), 10, 0, 8000, 16000, new Int16Array(9), 9)": /too short/,
    "Engine.resample(new Int16Array(99), 99, -1, 8000, 16000, new Int16Array(9), 9)": /invalid resampling/,
    "Engine.reach(0, 16000)": /invalid resampling/,
    "engine.deliver(new Int16Array(160))": /too few/,
    "engine.deliver(event, new Int16Array(159), () => {}, undefined, null, () => {}, 0)": /too short/,
    "engine.close(), engine.close(), engine.reset()": /closed/,
  };
  const attempts = Object.keys(misuses).map(
    (misuse) => `{
      const engine = new Engine(settings), buffer = new ArrayBuffer(64, { maxByteLength: 64 });
      try { ${misuse}; record("accepted"); } catch (error) { record(String(error)); }
    }`,
  );
  const outcomes = (await runScript(attempts.join("\n"))).flat();
  Object.entries(misuses).forEach(([misuse, message], i) =>
    expect.soft(outcomes[i], misuse).toMatch(message),
  );
});

test.each(["this.close()", "this.stop()", "this.muted = true"])(
  "after %s in a callback, nothing more is heard",
  async (action) => {
    const records = await runScript(
      `new Listener({ method: "entropy", words: true, onAudio() {}, onFrame() {},
      onSpeechEnd() { record("end"); ${action}; } }).start();`,
      readFixture("car-two-mic").samples,
    );
    expect(records).toEqual([["end"]]);
  },
);

test.each(["this.close()", "this.reset()", "samples.buffer.transfer()"])(
  "after %s in the middle of a pre-roll, no more of it is delivered",
  async (action) => {
    const records = await runScript(
      `let calls = 0;
      const detector = new Detector({ channels: 1, method: "entropy", onAudio(samples) { if (++calls === 5) { ${action}; } } });
      const noise = (level) => Int16Array.from({ length: 16000 }, (_, i) => level * Math.sin(i * i));
      try { detector.push(noise(30)); detector.push(noise(9000).subarray(0, 6400)); } catch {}
      detector.close();
      record("calls", calls);`,
    );
    expect(records).toEqual([["calls", 5]]);
  },
);

test.each([
  ["this.close()", 95],
  ["this.reset()", 95],
  ["throw new Error()", 100],
])("after %s in the middle of a flush, %i frames have come, each in its turn", async (action, frames) => {
  const records = await runScript(
    `const times = [];
    const detector = new Detector({ channels: 1, onFrame({ time }) { if (times.push(time) === 95) { ${action}; } } });
    detector.push(Int16Array.from({ length: 16000 }, (_, i) => 300 * Math.sin(i * i)));
    const before = times.length;
    try { detector.flush(); } catch {}
    detector.close();
    record("frames", before, ...times);`,
  );
  const [[, before, ...times]] = records;
  expect(before).toBeLessThan(93);
  expect(times).toEqual(Array.from({ length: frames }, (_, i) => i / 100));
});
