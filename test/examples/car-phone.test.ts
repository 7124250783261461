import { readFileSync } from "node:fs";
import { afterEach, describe, expect, test } from "vitest";
import { compile } from "../../grammar/compile.ts";
import { levelDb, prompts } from "../device/echo/rig.ts";
import { SAID } from "../support/phrases.ts";
import { boot } from "./boot.ts";
import { inCar } from "./driver.ts";
import { serve } from "./servers.ts";

const inExamples = (path) => readFileSync(new URL(`../../examples/${path}`, import.meta.url));
const samplesIn = (prompts) =>
  prompts.split(" ").reduce((sum, name) => sum + inExamples(`car-phone/prompts/${name}.raw`).length / 2, 0);

let board;
afterEach(() => board?.close());

/** Each turn is a pause and what is then said: rms drives, and slt is the passenger. It gives the trace after "ready". */
async function drive(turns, { platform = "esp32/nodemcu", settings, ...scene } = {}) {
  const recording = inCar(
    turns.map(([pause, name]) => [pause, SAID[name]]),
    scene,
  );
  board = await boot("car-phone", platform, recording, { echo: 0.5, echoDelayMs: 2, settings });
  await board.play();
  return board.traced.trimEnd().split("\n").slice(1);
}

test.each([
  ["car-phone", "car"],
  ["toy", "toy"],
  ["assistant", "wake"],
])("the compiled grammar of %s is that of its text, which has no warning", (folder, name) => {
  const bytes = compile(inExamples(`${folder}/grammar.jsgf`).toString(), { onWarning: expect.unreachable });
  expect(inExamples(`${folder}/${name}.phrases`)).toEqual(Buffer.from(bytes));
});

test.each(["esp32/nodemcu", "esp32/esp32s3"])(
  "on %s, the driver calls, and then the passenger",
  async (platform) => {
    const turns = [
      [6, "rms: call home"],
      [4, "rms: yes"],
      [4, "slt: call the office"],
      [4, "slt: yes"],
    ];
    expect(await drive(turns, { platform, snrDb: 15 })).toEqual([
      ...["says: call home confirm", "says: calling home", "dialling 5550100"],
      ...["says: call office confirm", "says: calling office", "dialling 5550101"],
    ]);
    expect(board.played).toHaveLength(
      samplesIn("ready call home confirm calling home call office confirm calling office"),
    );
  },
);

test("a number is one number across a pause, and is read back", async () => {
  const turns = [
    [2, "rms: dial five five five"],
    [0.7, "rms: zero one nine eight"],
    [8, "slt: yes"],
  ];
  expect(await drive(turns)).toEqual([
    "says: call 5 5 5 0 1 9 8 confirm",
    "says: calling 5 5 5 0 1 9 8",
    "dialling 5550198",
  ]);
});

test("a prompt can be interrupted, and the order changed", async () => {
  const turns = [
    [2, "rms: call home"],
    [1.5, "slt: call the office"],
    [1.5, "rms: yes"],
  ];
  expect(await drive(turns)).toEqual([
    ...["says: call home confirm", "interrupted", "says: call office confirm", "interrupted"],
    ...["says: calling office", "dialling 5550101"],
  ]);
});

const [HOME, OTHER, OFFER] = ["rms: call home", "slt: the weather is lovely", "call home confirm"];
test.each([
  ["without an order", ["rms: yes", OTHER], []],
  ["without an answer", [HOME], [OFFER, "cancelled"]],
  ["after cancel", [HOME, "rms: cancel", "rms: yes"], [OFFER, "cancelled"]],
  ["for other talk", [HOME, OTHER, OTHER, "rms: yes"], [OFFER, "sorry confirm", "cancelled"]],
])("nobody is dialled %s", async (_, names, prompts) => {
  const turns = names.map((name) => [4, name]);
  expect(await drive(turns, { tail: 10 })).toEqual(prompts.map((prompt) => `says: ${prompt}`));
});

test("a number of nineteen digits is not offered", async () => {
  const turns = ["dial five five five", ...Array(4).fill("zero one nine eight")].map((text, i) => [
    i === 0 ? 2 : 0.2,
    `rms: ${text}`,
  ]);
  expect(await drive(turns)).toEqual(["says: sorry"]);
});

describe.each(["esp32/nodemcu", "esp32/m5stack_cores3"])("a call on %s", (platform) => {
  const DIALLING = [
    [2, "rms: call home"],
    [3, "rms: yes"],
  ];
  const DIALLED = ["says: call home confirm", "says: calling home", "dialling 5550100"];

  /** The far end talks all the time, a sample for each that it hears, and hangs up after so many seconds. */
  async function exchange(seconds = 60) {
    const [call, talk] = [{ bytes: Buffer.alloc(0), ended: false }, Buffer.from(prompts(seconds).buffer)];
    const address = await serve((socket) => {
      socket.on("end", () => (call.ended = true));
      socket.on("data", (bytes) => {
        socket.write(talk.subarray(call.bytes.length, call.bytes.length + bytes.length));
        call.bytes = Buffer.concat([call.bytes, bytes]);
        if (call.bytes.length >= talk.length) socket.end();
      });
    });
    return { call, settings: { exchange: address } };
  }

  test("carries both voices at once, without the far end's echo, until hang up", async () => {
    const { call, settings } = await exchange();
    const turns = [...DIALLING, [6, "slt: the weather is lovely"], [2, "slt: hang on"], [2, "slt: hang up"]];
    expect(await drive(turns, { platform, settings, levelDb: -30 })).toEqual([
      ...DIALLED,
      "hung up",
      "says: ready",
    ]);
    expect(call.ended).toBe(true);
    expect(call.bytes.subarray(0, 8).toString()).toBe("5550100\n");
    const sent = new Int16Array(Uint8Array.from(call.bytes.subarray(8)).buffer);
    const spoken = turns.slice(2).reduce((sum, [pause, name]) => sum + pause + SAID[name].seconds, 0);
    expect(Math.abs(sent.length / 16000 - spoken)).toBeLessThan(0.3);
    const [echoDb, talkerDb] = [levelDb(sent, 2.5, 5), levelDb(sent, 5.7, 6.6)];
    expect(Math.abs(talkerDb - (90.3 - 22))).toBeLessThan(4);
    expect(echoDb).toBeLessThan(talkerDb - 30);
    expect(board.played.length / 16000).toBeGreaterThan(spoken);
  });

  test("ends when the far end does, and then another can be made", async () => {
    const { settings } = await exchange(3);
    expect(await drive([...DIALLING, [6, "slt: call the office"]], { platform, settings })).toEqual([
      ...[...DIALLED, "hung up", "says: ready", "says: call office confirm"],
    ]);
  });
});
