import { afterEach, expect, test } from "vitest";
import { SAID } from "../support/phrases.ts";
import { RATE } from "../support/signals.ts";
import { boot } from "./boot.ts";
import { inCar } from "./driver.ts";

let board;
afterEach(() => board?.close());

/** Each turn is a pause and what is then said. It gives what the toy traces. */
async function play(platform, turns, tail = 2) {
  const recording = inCar(
    turns.map(([pause, name]) => [pause, SAID[name]]),
    { snrDb: 35, tail },
  );
  board = await boot("toy", platform, recording, { echo: 0.5, echoDelayMs: 1, sharedPort: true });
  await board.play();
  return board.traced.split("\n").filter(Boolean);
}

test.each(["esp32/nodemcu", "esp32/esp32s3", "esp32/esp32c3"])(
  "on %s, it takes its name and a command in one breath from either of two people, after a long quiet",
  async (platform) => {
    const turns = [
      [10, "slt: hey robot go left"],
      [7, "rms: hey robot go left"],
    ];
    expect(await play(platform, turns)).toEqual(["awake", "motors: go left", "awake", "motors: go left"]);
  },
);

test.each(["esp32/nodemcu", "esp32/esp32c3"])(
  "on %s, it obeys only while it is awake, and only what it knows",
  async (platform) => {
    const turns = [
      [1, "slt: go forward"],
      [1.5, "slt: hey robot"],
      [2.5, "slt: go forward"],
      [1.5, "slt: the weather is lovely"],
      [1.5, "slt: stop"],
      [7, "slt: go forward"],
    ];
    expect(await play(platform, turns)).toEqual(["awake", "says: yes", "motors: go forward", "motors: stop"]);
  },
);

const RHYME = ["awake", "says: yes", "says: rhyme"];
const ASKING = [
  [1, "slt: hey robot"],
  [2.5, "slt: sing a song"],
];

test.each(["esp32/nodemcu", "esp32/esp32c3"])(
  "on %s, its own rhyme is no command to it",
  async (platform) => {
    expect(await play(platform, ASKING, 6)).toEqual(RHYME);
    expect(board.played.length / RATE).toBeCloseTo(4, 1);
  },
);

test('"stop", said over its rhyme, ends that', async () => {
  expect(await play("esp32/nodemcu", [...ASKING, [2, "slt: stop"]], 3)).toEqual([...RHYME, "motors: stop"]);
  expect(board.played.length / RATE).toBeLessThan(3.5);
});
