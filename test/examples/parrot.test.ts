import { afterEach, expect, test } from "vitest";
import { Phrase } from "../../examples/parrot/phrase.ts";
import { readFixture, seededRandom } from "../support/audio.ts";
import { boot } from "./boot.ts";

const { samples, sampleRate, labels } = readFixture("digits");

/** A quiet room in which someone says these digits at these times. The second microphone is further away. */
function conversation(seconds, turns) {
  const random = seededRandom(1);
  const room = Int16Array.from({ length: 2 * seconds * sampleRate }, () => 40 * (random() - 0.5));
  for (const [time, ...digits] of turns) {
    let at = Math.round(time * sampleRate);
    for (const { start, end } of digits.map((digit) => labels[digit]))
      for (const sample of samples.subarray(
        ...[start - 0.05, end + 0.05].map((edge) => Math.round(edge * sampleRate)),
      )) {
        room[2 * at] += sample;
        room[2 * ++at + 5] += sample / 3;
      }
  }
  return { samples: room, sampleRate, channels: 2 };
}

const peakOf = (audio) => audio.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
const linesOf = ({ traced }) => traced.trimEnd().split("\n");
const lengthIn = (line) => Number(line.match(/\d+/));
const REPEATING = expect.stringMatching(/^repeating \d+ samples$/);

let board;
afterEach(() => board?.close());

test.each(["esp32/nodemcu", "esp32/esp32c3"])(
  "on %s, with a speaker as loud as the child, the parrot answers each word once and in full",
  async (platform) => {
    const recording = conversation(8, [
      [1, 0],
      [5, 1],
    ]);
    board = await boot("parrot", platform, recording, { echo: 1, echoDelayMs: 1, sharedPort: true });
    await board.play();
    const lines = linesOf(board);
    expect(lines).toEqual([REPEATING, REPEATING]);
    expect(board.played).toHaveLength(lengthIn(lines[0]) + lengthIn(lines[1]));
    expect(peakOf(board.played) / peakOf(recording.samples)).toBeCloseTo(1, 0);
  },
);

test("a word spoken over its answer stops it, and is answered in turn", async () => {
  const spoken = [0, 1, 2].reduce((sum, digit) => sum + labels[digit].end - labels[digit].start + 0.1, 0);
  const recording = conversation(7, [
    [1, 0, 1, 2],
    [1 + spoken + 0.8, 1],
  ]);
  board = await boot("parrot", "esp32/nodemcu", recording, { echo: 0.5, echoDelayMs: 1 });
  await board.play();
  const lines = linesOf(board);
  expect(lines).toEqual([REPEATING, "interrupted", REPEATING]);
  const heardOfFirst = board.played.length - lengthIn(lines[2]);
  expect(heardOfFirst).toBeGreaterThan(0.3 * sampleRate);
  expect(heardOfFirst).toBeLessThan(lengthIn(lines[0]) - 0.2 * sampleRate);
});

test("a tone comes out a fifth higher, however it is cut, until the phrase is full", () => {
  const toneAt = (hz, i) => 10000 * Math.sin((2 * Math.PI * hz * i) / sampleRate);
  const phrase = new Phrase(3000);
  phrase.add(new Int16Array(7));
  phrase.clear();
  for (let [at, length] = [0, 1]; at < 4000; at += length++)
    phrase.add(Int16Array.from({ length }, (_, i) => toneAt(200, at + i)));
  expect(phrase.samples).toHaveLength(2000);
  expect(peakOf(phrase.samples.map((sample, i) => sample - toneAt(300, i)))).toBeLessThan(12);
});
