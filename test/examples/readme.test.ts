// The README's four programs, run as they are printed.
import { readFileSync } from "node:fs";
import { Commands } from "voxedge/commands";
import { I2S } from "voxedge/i2s";
import { Listener } from "voxedge/listener";
import { Phrases } from "voxedge/phrases";
import { compile } from "voxedge/phrases/compile";
import { simulate } from "voxedge/sim";
import { afterEach, expect, test } from "vitest";
import { readFixture, seededRandom } from "../support/audio.ts";
import { SAID } from "../support/phrases.ts";
import { inCar } from "./driver.ts";

const readme = readFileSync(new URL("../../README.md", import.meta.url), "utf8");
const [waking, listening, interrupting, teaching] = [...readme.matchAll(/^```js\n([^]*?)^```/gm)].map(
  ([, code]) => code.replace(/^import .*/gm, ""),
);
/** The program that listens sets this up for the others. */
const [wiring] = listening.match(/^const audio = .*/m);
const { samples, sampleRate, labels } = readFixture("digits");
const TURN_SECONDS = 2;

let board;
afterEach(() => board?.close());

/** Runs a program in a quiet room, where these digits are said in turn. `names` are what it leaves to the reader. */
async function run(code, digits, names = {}, options = {}) {
  const random = seededRandom(1);
  const length = 2 * (digits.length + 1) * TURN_SECONDS * sampleRate;
  const room = Int16Array.from({ length }, () => 40 * (random() - 0.5));
  digits.forEach((digit, turn) => {
    const [from, to] = [labels[digit].start, labels[digit].end].map((time) => Math.round(time * sampleRate));
    samples.subarray(from, to).forEach((sample, i) => {
      const at = 2 * ((turn + 1) * TURN_SECONDS * sampleRate + i);
      room[at] += sample / 2;
      room[at + 7] += sample / 6;
    });
  });
  board = await simulate({ samples: room, sampleRate, channels: 2 }, options);
  const scope = { Commands, I2S, Listener, ...names };
  new Function(...Object.keys(scope), code)(...Object.values(scope));
  await board.play();
}

test("the one at the top sleeps until its name, and takes a command in the same breath", async () => {
  const [, grammar] = waking.match(/^\/\/ (public .*)/m);
  const Resource = function () {
    return compile(grammar);
  };
  board = await simulate(inCar(["slt: go forward", "rms: hey robot go left"].map((name) => [2, SAID[name]])));
  new Function("I2S", "Listener", "Phrases", "Resource", waking)(I2S, Listener, Phrases, Resource);
  await board.play();
  expect(board.traced).toBe("hey robot!\ngo left\n");
});

test("the first gives the times and the audio of a word", async () => {
  let written = 0;
  await run(listening, [0], { recogniser: { write: ({ length }) => (written += length) } });
  const [start, end] = board.traced.match(/[\d.]+/g).map(Number);
  expect(Math.abs(start - TURN_SECONDS)).toBeLessThan(0.1);
  expect(Math.abs(end - start - (labels[0].end - labels[0].start))).toBeLessThan(0.15);
  expect(written / sampleRate).toBeGreaterThan(end - start);
});

test("the second plays its prompt until a word is said over it", async () => {
  const prompt = readFixture("sentences").samples;
  await run(wiring + interrupting, [0], { prompt }, { echo: 0.2, echoDelayMs: 1 });
  expect(board.played.length / sampleRate).toBeGreaterThan(TURN_SECONDS);
  expect(board.played.length / sampleRate).toBeLessThan(TURN_SECONDS + 0.6);
});

test("the third learns a word from three takes, and then answers to it alone", async () => {
  await run(wiring + teaching, [0, 0, 0, 1, 0, 2]);
  expect(board.traced).toBe("calling home\n");
});
