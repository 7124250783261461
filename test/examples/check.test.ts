import { Time } from "voxedge/sim";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { seededRandom } from "../support/audio.ts";
import { boot } from "./boot.ts";

vi.mock("instrumentation", () => ({
  default: { map: (name) => name, get: (name) => (name === "System Free Memory" ? 204800 : undefined) },
}));

/** Each look at this clock takes 0.4 ms, so each block seems to take that long. */
let looks = 0;
let clockRate = 1;
Object.defineProperty(Time, "microseconds", {
  get: () => 1000 * clockRate * Time.ticks + 400 * (looks++ % 2),
});

let board;
beforeEach(() => {
  [looks, clockRate] = [0, 1];
  vi.doMock("time", () => ({ default: Time }));
});
afterEach(() => board.close());

/** Even noise of these widths about these offsets. Its level is the width over the root of 12. */
function hiss(widths, offsets) {
  const random = seededRandom(2);
  const samples = Int16Array.from(
    { length: 2 * 23 * 16000 },
    (_, i) => offsets[i % 2] + widths[i % 2] * (random() - 0.5),
  );
  return { samples, sampleRate: 16000, channels: 2 };
}

/** Runs it to its end, and gives the values of the lines by their name. */
async function report() {
  await board.play(23 - board.time);
  expect(board.traced).toMatch(/\nDone\.\n$/);
  return (name) =>
    Array.from(board.traced.matchAll(new RegExp(`^${name}: (.*)`, "gm")), ([, value]) => value);
}

const numbersIn = (text) => text.match(/-?[\d.]+/g).map(Number);
const near = (value, within) => expect.toSatisfy((actual) => Math.abs(actual - value) <= within);

test("it measures a sound board", async () => {
  board = await boot("check", "esp32/m5stack_cores3", hiss([1135, 359], [-700, 300]), {
    echo: 0.5,
    echoDelayMs: 7,
  });
  const valuesOf = await report();
  expect(numbersIn(valuesOf("microphone 0")[0])).toEqual([near(-40, 0.2), near(-35.2, 0.2), near(-700, 8)]);
  expect(numbersIn(valuesOf("microphone 1")[0])).toEqual([near(-50, 0.2), near(-45.2, 0.2), near(300, 3)]);
  expect(
    ["sample rate", "lost frames", "faults", "core in use", "free memory while listening"].flatMap(valuesOf),
  ).toEqual([...["16000 Hz", "0", "0", "1.3%", "200 KB"]]);
  expect(valuesOf("core in use with echo")).toEqual(["1.3%"]);
  expect(valuesOf("core in use with phrases")).toEqual(["1.3%"]);
  // The twin's own 24 ms, and half of the beep's -8.7 dBFS.
  expect(valuesOf("echo").map(numbersIn)).toEqual(Array(3).fill([24 + 7, near(-14.7, 1)]));
});

test("it tells of a dead microphone, a wrong rate, lost audio and a silent speaker", async () => {
  clockRate = 2;
  board = await boot("check", "esp32/nodemcu", hiss([400, 0], [0, -4]));
  await board.play(3);
  board.stall(0.512);
  const valuesOf = await report();
  expect(valuesOf("microphone 1")).toEqual(["no signal, always -4"]);
  expect(valuesOf("fault")).toEqual([expect.stringMatching(/^reference-dead: /)]);
  expect(numbersIn(valuesOf("sample rate")[0])).toEqual([near(8000, 2)]);
  expect(Number(valuesOf("lost frames"))).toEqual(near(4096, 512));
  expect(valuesOf("echo")).toEqual(Array(3).fill(expect.stringMatching(/^not heard/)));
});

test("with a PDM microphone it has the full rate, and plays nothing", async () => {
  board = await boot("check", "esp32/xiao_esp32s3_sense", hiss([400, 0], [0, 0]));
  const valuesOf = await report();
  expect(["sample rate", "microphone 1", "echo"].flatMap(valuesOf)).toEqual([
    "16000 Hz",
    expect.stringMatching(/no dataOut/),
  ]);
});
