import { readFileSync } from "node:fs";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { Commands } from "../../device/commands.ts";
import { Store } from "../../examples/taught-phone/store.ts";
import { takeOf, written } from "../device/commands/layout.ts";
import { WORDS } from "../support/clips.ts";
import { RATE } from "../support/signals.ts";
import { ENGLISH, taught } from "../support/takes.ts";
import { boot } from "./boot.ts";
import { inCar, teaching } from "./driver.ts";
import { Flash, PowerCut } from "./flash.ts";

// The driver answers in Italian, and with numbers.
const LESSONS = ["call", "yes", "cancel", "home", "office", "doctor"];
const SAID = Object.fromEntries(LESSONS.map((text, i) => [text, { ...WORDS[i], text }]));
const { call, yes, cancel, home, office, doctor } = SAID;
const OTHER = ENGLISH[2];

const promptOf = (name) =>
  Uint8Array.from(readFileSync(new URL(`../../examples/car-phone/prompts/${name}.raw`, import.meta.url)));
const samplesIn = (...prompts) => prompts.reduce((sum, name) => sum + promptOf(name).length / 2, 0);
const linesOf = ({ traced }) => traced.trimEnd().split("\n");
const learning = (word) => [`says: say ${word}`, "says: again", "says: again", `learnt ${word}`];

let board;
afterEach(() => board?.close());

/** Switches the phone on, and gives what it traces. */
async function drive(flash, turns, scene) {
  vi.doMock("flash", () => ({
    default: function () {
      return flash;
    },
  }));
  board = await boot("taught-phone", "esp32/nodemcu", inCar(turns, scene), { echo: 0.5, echoDelayMs: 2 });
  await board.play();
  return linesOf(board);
}

function holding(...sets) {
  const flash = new Flash();
  const store = new Store(flash);
  for (const set of sets) store.save(set);
  return flash;
}

test("it is taught, loses power in mid-save, goes on where it was, and dials, also after the next start", async () => {
  const flash = new Flash();
  const write = flash.write.bind(flash);
  let writes = 0;
  flash.write = (at, length, buffer) => {
    if (++writes === 5) flash.life = length >> 1;
    write(at, length, buffer);
  };
  await expect(drive(flash, [call, yes, cancel].flatMap(teaching))).rejects.toThrow(PowerCut);
  expect(linesOf(board)).toEqual(["call", "yes", "cancel"].flatMap(learning).slice(0, -1));

  flash.life = Infinity;
  const rest = [cancel, home, office, doctor];
  expect(await drive(flash, [...rest.flatMap(teaching), [2, call], [2.2, office], [3.5, yes]])).toEqual([
    ...rest.flatMap(({ text }) => learning(text)),
    ...["says: ready", "says: who", "says: call office confirm", "says: calling office"],
    "dialling office: 555 0101",
  ]);

  const turns = [2, 2.2, 3.5].map((pause, i) => [pause, [call, doctor, yes][i]]);
  expect((await drive(flash, turns, { snrDb: 10 })).at(-1)).toBe("dialling doctor: 555 0102");
  expect(board.played).toHaveLength(
    samplesIn("ready", "who", "call", "doctor", "confirm", "calling", "doctor"),
  );
});

test("a wrong first take is given up, and a lesson that gets no answer waits for the driver", async () => {
  const turns = [[2.3, OTHER], [1.4, call], [12, OTHER], ...teaching(call)];
  expect(await drive(new Flash(), turns)).toEqual([
    ...["says: say call", "says: again", expect.stringMatching(/unlike the other takes/)],
    ...["says: sorry say call", ...learning("call"), "says: say yes"],
  ]);
});

describe("once it is taught", () => {
  let flash;
  beforeAll(() => void (flash = holding(taught(Object.values(SAID)))));

  test("a prompt can be interrupted", async () => {
    const turns = [2, 2.2, 1.2].map((pause, i) => [pause, [call, home, yes][i]]);
    expect((await drive(flash, turns)).slice(2)).toEqual([
      ...["says: call home confirm", "interrupted", "says: calling home"],
      "dialling home: 555 0100",
    ]);
    const whole = samplesIn("ready", "who", "call", "home", "confirm", "calling", "home");
    expect(board.played.length).toBeLessThan(whole - 0.5 * RATE);
  });

  test.each([
    ["without a call", [home, yes, OTHER], []],
    ["without a name", [call, yes, yes], ["who", "sorry who", "cancelled"]],
    ["after cancel", [call, home, cancel, yes], ["who", "call home confirm", "cancelled"]],
    ["for another word", [call, home, OTHER], ["who", "call home confirm", "sorry confirm", "cancelled"]],
  ])("nobody is dialled %s", async (_, clips, prompts) => {
    const turns = clips.map((clip) => [3.5, clip]);
    const lines = await drive(flash, turns, { tail: 10 });
    expect(lines).toEqual(["ready", ...prompts].map((prompt) => `says: ${prompt}`));
  });
});

describe("its store", () => {
  const setOf = (name, steps) => new Commands(written([[name, [takeOf(steps), takeOf(steps)]]]));
  const [first, second, third] = [setOf("first", 180), setOf("second", 9), setOf("third", 170)];
  const namesAfterStart = (flash) => new Store(new Flash(flash.bytes)).load().names;

  test("has the last whole set wherever the power fails, and can then save again", () => {
    const before = holding(first, second).bytes;
    const whole = 2 * 4096 + third.save().length + 12;
    for (let life = 0; life <= whole; life += life < whole - 100 ? 61 : 1) {
      const flash = Object.assign(new Flash(before), { life });
      const store = new Store(flash);
      store.load();
      if (life < whole) expect(() => store.save(third)).toThrow(PowerCut);
      else store.save(third);
      // The head's last bytes are those of erased flash.
      expect(namesAfterStart(flash), `after ${life} bytes`).toEqual([life < whole - 3 ? "second" : "third"]);

      const again = new Store(Object.assign(flash, { life: Infinity }));
      again.load();
      again.save(first);
      expect(namesAfterStart(flash)).toEqual(["first"]);
    }
  });

  test("falls back on the set before one that has been damaged, and says so", () => {
    const trace = vi.fn();
    vi.stubGlobal("trace", trace);
    const flash = holding(first, second);
    flash.bytes[flash.byteLength / 2 + 50] ^= 1;
    expect(namesAfterStart(flash)).toEqual(["first"]);
    expect(trace.mock.calls).toEqual([[expect.stringMatching(/checksum does not match/)]]);
    vi.unstubAllGlobals();
  });
});
