// device/xs/voxedge-i2s.c in XS, over the stand-in for ESP-IDF. Unless a test names another target, the sanitizers watch.
import { describe, expect, test } from "vitest";
import { I2S } from "../../host-sim/sim/i2s.ts";
import { Timer, simulate } from "../../host-sim/sim/index.ts";
import { detect, readFixture, seededRandom } from "../support/audio.ts";
import { runWired } from "./wired.ts";

const PINS = { clock: 5, wordSelect: 4, dataIn: 18, dataOut: 19 };
const PDM = { framing: "pdm", clock: 5, dataIn: 18 };
const source = JSON.stringify;

const random = seededRandom(1);
const noise = (frames, sampleRate = 16000) => ({
  sampleRate,
  channels: 2,
  samples: Int16Array.from({ length: 2 * frames }, () => 65536 * (random() - 0.5)),
});
const NOISE = noise(8192);
const silence = (frames) => ({ sampleRate: 16000, channels: 2, samples: new Int16Array(2 * frames) });
const ramp = (length) => Int16Array.from({ length }, (_, i) => i + 1);
const RAMP = "Int16Array.from({ length: 12000 }, (_, i) => i + 1)";

/** These channels of a stereo recording, interleaved. */
const pick = ({ samples }, ...channels) =>
  Int16Array.from(
    { length: (samples.length / 2) * channels.length },
    (_, i) => samples[2 * Math.floor(i / channels.length) + channels[i % channels.length]],
  );

const recordAll = (options, setUp = "") =>
  `${setUp}; new I2S({ ...${source(options)}, onReadable() { record("input", this.read()); } }).start();`;

describe("input", () => {
  test.each([
    ["two INMP441s", PINS, "sanitized", [0, 1], ["i2s:philips", 5, 4, 18, 19, -1, 64]],
    [
      "one",
      { ...PINS, dataOut: undefined, channels: 1 },
      "no-fpu",
      [0],
      ["i2s:philips", 5, 4, 18, -1, -1, 64],
    ],
    ["one on the right", { ...PINS, channels: 1, slot: "right" }, "sanitized", [1], undefined],
    ["two, the right one first", { ...PINS, slot: "right" }, "sanitized", [1, 0], undefined],
    [
      "a codec",
      { ...PINS, slotBits: 16, masterClock: 0 },
      "fpu",
      [0, 1],
      ["i2s:philips", 5, 4, 18, 19, 0, 32],
    ],
    [
      "a slave, whose clocks may be on pins that are inputs only",
      { ...PINS, role: "slave", clock: 34, wordSelect: 35 },
      "fpu",
      [0, 1],
      ["i2s:slave", 34, 35, 18, 19, -1, 64],
    ],
    ["one with PDM", { ...PDM, channels: 1 }, "sanitized", [0], ["i2s:pdm", 5, 18, 2048000]],
    ["one with PDM, on the right", { ...PDM, channels: 1, slot: "right" }, "fpu", [1], undefined],
    ["two with PDM on an ESP32", PDM, "fpu", [0, 1], undefined],
    ["two with PDM on an S3", PDM, "sanitized", [0, 1], undefined],
    ["PDM at 48 kHz", { ...PDM, sampleRate: 48000 }, "sanitized", [0, 1], ["i2s:pdm", 5, 18, 3072000]],
  ])("%s: every sample arrives", async (_, options, target, channels, wiring) => {
    const recording = { ...NOISE, sampleRate: options.sampleRate ?? 16000 };
    const run = await runWired(recordAll(options), recording, target);
    expect(run.joined("input")).toEqual(pick(NOISE, ...channels));
    if (wiring) expect(run.records).toContainEqual(wiring);
  });

  test("gain brings back the bits that 16 would lose", async () => {
    const run = await runWired(recordAll({ ...PINS, gain: 256 }, "board.setRoom(0, 0, 8)"), NOISE);
    expect(run.joined("input")).toEqual(NOISE.samples);
  });

  test.each([
    [3, 32],
    [256, 32],
    [256, 16],
  ])("a gain of %i on slots of %i bits clips and never wraps", async (gain, slotBits) => {
    const recording = { ...NOISE, samples: NOISE.samples.with(0, 32767).with(1, -32768) };
    const run = await runWired(recordAll({ ...PINS, gain, slotBits }), recording);
    const clipped = recording.samples.map((sample) => Math.max(-32768, Math.min(32767, gain * sample)));
    expect(run.joined("input")).toEqual(clipped);
  });

  test.each([
    ["a stall that the ring outlasts", "board.stall(4096)", 0],
    ["a longer stall", "board.stall(4096 + 640)", 640],
    ["interrupts that come late", "board.maskInterrupts(250)", 0],
    ["interrupts that are missed, as when flash is written", "board.maskInterrupts(700)", 512],
    ["a full queue of messages", "board.refusePosts(9)", 0],
  ])("%s: `lost` is what is missing", async (_, trouble, lost) => {
    const run = await runWired(
      `let calls = 0;
      const port = new I2S({ ...${source(PINS)}, onReadable() {
        record("input", this.read());
        if (++calls === 2) { ${trouble}; if (calls) record("input", this.read() ?? new ArrayBuffer(0)); }
      } });
      port.start();
      return () => { record("input", port.read() ?? new ArrayBuffer(0)); record("lost", port.lost); };`,
      NOISE,
    );
    expect(run.valuesOf("lost")).toEqual([lost]);
    expect(run.joined("input").length / 2).toBe(8192 - lost);
    expect(run.joined("input").slice(-2000)).toEqual(NOISE.samples.slice(-2000));
  });
});

describe("under Listener", () => {
  const listener = (options = "") =>
    `const listener = new Listener({ audio: { io: I2S, ...${source(PINS)} }, method: "entropy", ${options} });
    listener.start();`;

  test("the result is the host's", async () => {
    const car = readFixture("car-two-mic");
    const run = await runWired(listener('onSpeechEnd: ({ end }) => record("end", end)'), car, "fpu");
    expect(run.valuesOf("end")).toEqual(
      detect(car.samples, { method: "entropy" }).segments.map(({ end }) => end),
    );
  });

  test("a sound is played whole, in 16 bits, before onDone", async () => {
    const run = await runWired(
      `${listener()} listener.play(${RAMP}, () => { record("done", Date.now()); listener.close(); });`,
      silence(16000),
    );
    const start = run.speaker.indexOf(1);
    expect(run.speaker.slice(start, start + 12001)).toEqual(Int16Array.of(...ramp(12000), 0));
    expect(run.valuesOf("done")[0] - (start + 12000) / 16).toBeLessThan(50);
  });

  test.each([8000, 16000])("at %i Hz, stopPlaying is silent within 60 ms", async (sampleRate) => {
    const run = await runWired(
      `${listener(`sampleRate: ${sampleRate}`)} listener.play(${RAMP});
      Timer.set(() => { record("stopped", Date.now()); listener.stopPlaying(); }, 300);`,
      { ...silence(16000), sampleRate },
    );
    const lateMs = (1000 * run.speaker.findLastIndex(Boolean)) / sampleRate - run.valuesOf("stopped")[0];
    expect(lateMs).toBeGreaterThan(0);
    expect(lateMs).toBeLessThan(60);
  });
});

describe("output", () => {
  test("`played` leads the speaker's echo by a constant time, through stalls, losses and gaps", async () => {
    const run = await runWired(
      `board.setRoom(100, 40, 0);
      let next = 0, calls = 0;
      new I2S({ ...${source(PINS)}, channels: 1,
        onWritable(bytes, count) { this.write(Int16Array.from({ length: count }, () => ++next).buffer); },
        onReadable(bytes) {
          const played = new ArrayBuffer(bytes);
          record("input", this.read(bytes, played));
          record("played", played);
          if (++calls === 9) board.stall(3000);
          if (calls === 15) this.discard();
          if (calls === 20) board.stall(5000);
        } }).start();`,
      silence(32000),
    );
    const [input, played] = [run.joined("input"), run.joined("played")];
    const placeOf = new Map([...played].map((sample, i) => [sample, i]));
    const heard = [...input.entries()].filter(([, sample]) => sample > 1000);
    expect(heard.length).toBeGreaterThan(20000);
    expect(new Set(heard.map(([i, sample]) => i - placeOf.get(sample)))).toEqual(new Set([256 + 40]));
  });

  test("after stop and start, nothing old is played or read", async () => {
    const run = await runWired(
      `const port = new I2S(${source(PINS)});
      port.write(new Int16Array(2048).fill(7).buffer);
      port.start();
      board.stall(1024);
      port.stop();
      record("left", port.queued, port.read());
      port.start();`,
      NOISE,
    );
    expect(run.records).toContainEqual(["left", 0, undefined]);
    expect(run.speaker.findLastIndex(Boolean)).toBe(1023);
  });
});

describe("opening and closing", () => {
  /** What is in use outside XS's heap, and in it, at each `recordMemory`. */
  const memoryOf = (run) =>
    run.records.filter(([kind]) => kind === "memory").map(([, slots, , , native]) => ({ slots, native }));

  test.each([
    ["at once", "open().close(); next();"],
    ["with a message on its way", "const port = open(); board.stall(512); port.close(); Timer.set(next);"],
    ["from onReadable", "open({ onReadable() { this.close(); this.close(); next(); } });"],
    [
      "from onWritable",
      "open({ onWritable() { this.close(); next(); }, onReadable: () => record('late') });",
    ],
  ])("a thousand times, %s, leaks nothing", async (_, cycle) => {
    const run = await runWired(
      `let count = 0;
      const open = (more) => { const port = new I2S({ ...${source(PINS)}, ...more }); port.start(); return port; };
      const cycle = () => { ${cycle} };
      function next() {
        if (++count === 10 || count === 1010) Timer.set(() => { board.recordMemory(); if (count === 10) cycle(); });
        else ${cycle.endsWith("next();") ? "Promise.resolve().then(cycle)" : "cycle()"};
      }
      next();`,
      silence(1020 * 640),
    );
    const [early, late] = memoryOf(run);
    expect(late).toEqual({ slots: early.slots, native: 0 });
    expect(run.valuesOf("late")).toEqual([]);
  });

  test.each([
    ["failCall", /^Error: (i2s_\w+) failed: ESP_ERR_NO_MEM \(0x101\)$/, 6],
    [
      "failAllocation",
      /^RangeError: (not enough memory) for the I2S port$|^Error: (i2s_\w+) failed: ESP_ERR_NO_MEM \(0x101\)$/,
      3,
    ],
  ])("%s at any step is an exception that names it, and leaks nothing", async (fail, message, kinds) => {
    const run = await runWired(
      `for (let nth = 1; nth < 90; nth++) {
        let port;
        board.${fail}(nth);
        try { port = new I2S(${source(PINS)}); port.start(); port.stop(); port.start(); port.close(); }
        catch (error) { record("error", String(error)); }
        board.${fail}(0);
        port?.close();
      }
      board.recordMemory();`,
      silence(0),
    );
    const errors = run.valuesOf("error");
    for (const error of errors) expect(error).toMatch(message);
    expect(new Set(errors).size).toBe(kinds);
    expect(memoryOf(run)[0].native).toBe(0);
  });

  test.each([
    ["fpu", { ...PINS, dataOut: 34 }, "RangeError: pin 34 is an input only"],
    ["fpu", { ...PINS, clock: 34 }, "RangeError: pin 34 is an input only"],
    ["fpu", { ...PINS, role: "slave", dataOut: 34 }, "RangeError: pin 34 is an input only"],
    ["fpu", { ...PINS, role: "slave", masterClock: 0 }, "RangeError: a slave drives no clock"],
    ["fpu", { ...PDM, role: "slave" }, "role must be master"],
    ["sanitized", { ...PINS, dataIn: 23 }, "RangeError: this chip has no pin 23"],
    ["no-fpu", PDM, /^RangeError: this chip cannot decode PDM/],
    ["fpu", PDM, "Error: i2s_new_channel failed: ESP_ERR_NOT_FOUND (0x105)"],
    ["no-fpu", PINS, "Error: i2s_new_channel failed: ESP_ERR_NOT_FOUND (0x105)"],
  ])("on %s, beside an open port, %j is refused", async (target, options, message) => {
    const run = await runWired(
      `new I2S(${source({ ...PINS, dataOut: undefined })});
      try { new I2S(${source(options)}); } catch (error) { record("error", String(error)); }`,
      silence(0),
      target,
    );
    expect(run.valuesOf("error")).toEqual([
      message.test ? expect.stringMatching(message) : expect.stringContaining(message),
    ]);
  });

  test.each([
    [
      "is refused on an ESP32, whose port has one clock",
      "fpu",
      ["Error: i2s_new_channel failed: ESP_ERR_NOT_FOUND (0x105)"],
    ],
    ["opens on an S3", "sanitized", []],
  ])("PDM beside the SDK's output %s", async (_, target, errors) => {
    const run = await runWired(
      `board.takeOutput();
      try { new I2S(${source(PDM)}).close(); } catch (error) { record("error", String(error)); }`,
      silence(0),
      target,
    );
    expect(run.valuesOf("error")).toEqual(errors);
  });
});

test("the twin in voxedge/sim answers any calls as the C does", async () => {
  const CALLS = [
    ...[
      "port.start()",
      "port.start()",
      "port.stop()",
      "port.discard()",
      "port.lost",
      "port.queued",
      "port.volume",
    ],
    ...[
      "port.volume = 0.3",
      "port.volume = 1",
      "port.volume = NaN",
      "port.format = 'number'",
      "port.channels",
    ],
    ...["port.read()", "port.read(1001)", "port.read(1)", "port.read(-4)", "port.read(new Uint8Array(70))"],
    ...[
      "port.read(new Int16Array(8))",
      "port.read(64, new Uint8Array(4))",
      "port.read(400, new Uint8Array(400))",
    ],
    ...[
      "port.write(sound(900))",
      "port.write(sound(0))",
      "port.write(sound(2049))",
      "port.write(new Uint8Array(3))",
    ],
    ...["stall(128)", "stall(640)", "stall(2048)", "stall(2048)", "port.write(new Int16Array(1))"],
  ];
  const choose = seededRandom(7);
  const calls = Array.from({ length: 600 }, () => CALLS[Math.floor(choose() * CALLS.length)]);
  calls.push("port.close()", "port.close()", ...CALLS, "new I2S({})", "new I2S({ clock: 1, pins: 2 })");
  const script = `
    const port = new I2S(${source({ ...PINS, gain: 2, slot: "right" })});
    const sound = (length) => Int16Array.from({ length }, (_, i) => 71 * i - 32768).buffer;
    const show = (value) => (value instanceof ArrayBuffer ? new Int16Array(value).reduce((sum, sample) => (31 * sum + sample) | 0, 0) : value);
    for (const call of [${calls.map((call) => `() => ${call}`)}])
      try { record("answer", String(show(call()))); } catch (error) { record("answer", String(error)); }`;
  const recording = noise(120000);
  const run = await runWired(`const { stall } = board; ${script}`, recording);

  const simulation = await simulate(recording);
  const answers = [];
  const record = (_, answer) => answers.push(answer);
  new Function("I2S", "record", "stall", script)(I2S, record, (frames) => Timer.delay(frames / 16));
  simulation.close();
  // The wording of one error is XS's, and depends on its version.
  const labelled = (list) =>
    list.map((answer, i) => `${calls[i]}: ${answer.replace("this is no", "invalid")}`);
  expect(labelled(run.valuesOf("answer"))).toEqual(labelled(answers));
  expect(run.speaker.filter(Boolean).length).toBeGreaterThan(1000);
  expect(run.speaker.filter(Boolean)).toEqual(simulation.played.filter(Boolean));
});
