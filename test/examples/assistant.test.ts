import { afterEach, expect, test } from "vitest";
import { levelDb, prompts } from "../device/echo/rig.ts";
import { detect } from "../support/audio.ts";
import { SAID } from "../support/phrases.ts";
import { resampled } from "../support/resampled.ts";
import { resample } from "../support/signals.ts";
import { boot } from "./boot.ts";
import { inCar } from "./driver.ts";
import { encoded, readEvents, serve, spokenAs } from "./servers.ts";

const VOICE = resample({ samples: prompts(4, { from: 0 }), channels: 1 }, 22050);
const ANSWER = Buffer.concat(spokenAs(Buffer.from(VOICE.buffer), 22050));
const TRANSCRIPT = encoded("transcript", { text: " Où est le café?" });
const ASKING = [1, "slt: hey robot go left"];
const ANSWERED = ["awake", "heard: Où est le café?", "says: You said: Où est le café?"];

let board;
afterEach(() => board?.close());

/** `transcribe` and `speak` are given each connection, with its number, once its request is whole. */
async function converse(turns, { transcribe, speak, platform = "esp32/nodemcu", tail = 6, settings } = {}) {
  const [requests, texts] = [[], []];
  const whisper = await serve((socket) => {
    const events = requests[requests.push([]) - 1];
    const number = requests.length - 1;
    readEvents(socket, (event) => {
      events.push(event);
      if (event.type === "audio-stop") (transcribe ?? (() => socket.end(TRANSCRIPT)))(socket, number);
    });
  });
  const piper = await serve((socket) =>
    readEvents(socket, ({ data }) =>
      (speak ?? (() => socket.write(ANSWER)))(socket, texts.push(data.text) - 1),
    ),
  );
  const recording = inCar(
    turns.map(([pause, name]) => [pause, SAID[name]]),
    { levelDb: -35, snrDb: 30, tail },
  );
  board = await boot("assistant", platform, recording, {
    echo: 0.3,
    echoDelayMs: 2,
    settings: { whisper, piper, ...settings },
  });
  await board.play();
  return { traced: board.traced.split("\n").filter(Boolean), requests, texts };
}

const audioOf = (events) =>
  new Int16Array(Uint8Array.from(Buffer.concat(events.map(({ payload }) => payload))).buffer);

test.each(["esp32/nodemcu", "esp32/m5stack_cores3"])(
  "on %s it sleeps until its name, sends the request, and speaks the answer",
  async (platform) => {
    const { traced, requests, texts } = await converse(
      [
        [1, "rms: call home"],
        [6, "slt: hey robot go left"],
      ],
      { platform },
    );
    expect(traced).toEqual(ANSWERED);
    expect(texts).toEqual(["You said: Où est le café?"]);
    expect(requests).toHaveLength(1);
    expect([...new Set(requests[0].map(({ type }) => type))]).toEqual([
      "transcribe",
      "audio-start",
      "audio-chunk",
      "audio-stop",
    ]);
    expect(requests[0][2].data).toEqual({ rate: 16000, width: 2, channels: 1 });
    // "Go left" takes half a second, and must be there whole.
    const [{ start, end }] = detect(audioOf(requests[0]), { channels: 1 }).segments;
    expect(end - start).toBeGreaterThan(0.5);
    expect(levelDb(audioOf(requests[0]), start, end)).toBeGreaterThan(90.3 - 27);
    expect(board.played).toEqual(resampled(VOICE, 22050, 16000));
  },
);

test("the request may follow the name after a pause, and if none does it sleeps again", async () => {
  const { traced, requests } = await converse([
    [1, "slt: hey robot"],
    [7, "slt: hey robot"],
    [2, "slt: sing a song"],
  ]);
  expect(traced).toEqual(["awake", "gave up: nothing was asked", ...ANSWERED]);
  expect(audioOf(requests[1]).length / 16000).toBeGreaterThan(3);
});

test("its name interrupts the answer, and the next one is whole", async () => {
  const { traced } = await converse([ASKING, [2.5, "rms: hey robot go left"]]);
  expect(traced).toEqual([...ANSWERED, "interrupted", ...ANSWERED.slice(1)]);
  expect(board.played.length / 16000).toBeGreaterThan(5);
  expect(board.played.length / 16000).toBeLessThan(7);
});

test("an answer that arrives a few bytes at a time, in one huge chunk, is the same", async () => {
  const bytes = Buffer.concat(spokenAs(Buffer.from(VOICE.buffer), 22050, 1e6));
  const speak = async (socket) => {
    for (let at = 0; at < 300; at += 7)
      await new Promise((resolve) => socket.write(bytes.subarray(at, at + 7), () => setImmediate(resolve)));
    socket.end(bytes.subarray(301));
  };
  expect((await converse([ASKING], { speak })).traced).toEqual(ANSWERED);
  expect(board.played).toEqual(resampled(VOICE, 22050, 16000));
});

test.each([
  ["the server is silent", "transcribe", () => {}],
  ["the server is gone", "transcribe", (socket) => socket.resetAndDestroy()],
  ["no model", "transcribe", (socket) => socket.write(encoded("error", { text: "no model" }))],
  ["an event is too long", "transcribe", (socket) => socket.write("x".repeat(1e5))],
  ["the server is gone", "speak", (socket) => socket.end(ANSWER.subarray(0, 30001))],
  [
    "playbackRate must be",
    "speak",
    (socket) => socket.write(encoded("audio-start", { rate: 96000, width: 2, channels: 1 })),
  ],
])("when %s, asked to %s, that costs one answer", async (reason, stage, fail) => {
  const good = { transcribe: TRANSCRIPT, speak: ANSWER }[stage];
  const failOnce = (socket, number) => (number === 0 ? fail(socket) : socket.write(good));
  const { traced } = await converse([ASKING, [17, ASKING[1]]], { [stage]: failOnce, tail: 2 });
  expect(traced.slice(-4)).toEqual([expect.stringContaining(`gave up: ${reason}`), ...ANSWERED]);
});

test("a server that cannot be reached is given up at once", async () => {
  const { traced } = await converse([ASKING], { settings: { whisper: "nowhere:1" }, tail: 1 });
  expect(traced.at(-1)).toBe("gave up: the server is gone");
});
