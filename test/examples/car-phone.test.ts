import { simulate } from "voxedge/sim";
import { afterEach, expect, test, vi } from "vitest";
import { detect, fixturePath, readFixture } from "../support/audio.ts";

const car = readFixture("car-two-mic");

let board;
afterEach(() => board.close());

/** Boots the application, and gives the commands that it hands on. */
async function boot(options, recording = fixturePath("car-two-mic.wav")) {
  const commands = [];
  board = await simulate(recording, options);
  vi.resetModules();
  vi.doMock("../../examples/car-phone/recogniser.ts", () => ({
    recognise: (samples, start, end) => commands.push({ audio: [...samples], start, end }),
  }));
  await import("../../examples/car-phone/main.ts");
  return commands;
}

test("every command is handed on, cleaned, with its pre-roll", async () => {
  const commands = await boot({ unevenBlocks: true });
  await board.play();
  for (const label of car.labels)
    expect(commands.some(({ start, end }) => start < label.end && end > label.start)).toBe(true);
  const { segments } = detect(car.samples, { preRollMs: 200, maxSpeechMs: 2000 });
  commands.forEach(({ audio, start, end }, i) => {
    expect(audio).toHaveLength(Math.round((end - start + Math.min(start, 0.2)) * car.sampleRate));
    expect(audio).toEqual(segments[i].audio);
  });
  expect(board.traced).toBe("");
});

test("talk that goes on and on is handed on in pieces that fit the buffer", async () => {
  const between = (start, end) => [
    ...car.samples.subarray(...[start, end].map((time) => 2 * Math.round(time * 16000))),
  ];
  const words = car.labels.flatMap(({ start, end }) => between(start, end));
  const samples = Int16Array.from([between(0, car.labels[0].start), words, words, words].flat());
  const commands = await boot({}, { ...car, samples });
  await board.play();
  const longest = Math.max(...commands.map(({ start, end }) => end - start));
  expect(longest).toBeCloseTo(2, 5);
});

test("lost audio is traced, and later commands still arrive", async () => {
  const commands = await boot();
  await board.play(0.5);
  board.stall(0.4);
  await board.play();
  expect(board.traced).toMatch(/^microphones: audio was lost[^\n]*\n$/);
  expect(commands.length).toBeGreaterThanOrEqual(car.labels.length - 1);
});
