// Commands are taught, saved, read and named alike on the board and on the host.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Commands } from "../../device/commands.ts";
import { runOnBoard } from "../../host-sim/board/run.ts";
import { takeOf, written } from "../device/commands/layout.ts";
import { fixturePath, seededRandom } from "../support/audio.ts";
import { WORDS } from "../support/clips.ts";
import { rumble } from "../support/noises.ts";
import { direct } from "../support/scene.ts";
import { RATE } from "../support/signals.ts";
import { ENGLISH, listen, namesIn, spoken, takesOf } from "../support/takes.ts";
import { detectHere, detectThere } from "./on-board.ts";

const SAVED = readFileSync(fixturePath("version-1.commands"));
const MONO = { sampleRate: RATE, channels: 1 };

/** What a script records, with `resources` in flash. */
async function recordsOf(body, samples, target, resources = {}) {
  const app = `
    import { resource } from "natives";
    import record from "recorder";
    import { Commands } from "voxedge/commands";
    import { Listener } from "voxedge/listener";
    export default function () { ${body} }`;
  const records = [];
  const measured = await runOnBoard({ app }, samples, { target, resources }, (one) => records.push(one));
  return { records, measured };
}

test.each([
  ["fpu", 2],
  ["no-fpu", 1],
])("on %s, with %i microphones, names and confidences have the host's bits", async (target, channels) => {
  const paths = [direct(), direct(-9, 8)].slice(0, channels);
  const samples = spoken([WORDS[7], ENGLISH[1], WORDS[5]], { noise: rumble, snrDb: 10, paths });
  const options = { sampleRate: RATE, channels, commands: new Commands(SAVED) };
  const there = await detectThere(samples, options, { target });
  expect(there).toEqual(detectHere(samples, options));
  expect(there.segments.map(({ command }) => command)).toEqual(["venti 📞", null, "семь"]);
});

test.each(["fpu", "sanitized"])(
  "a set taught on %s has the host's bytes, and opens there",
  async (target) => {
    const samples = spoken([...takesOf(WORDS[1]), WORDS[1], ...takesOf(WORDS[4])]);
    const lessons = [...Array(3).fill("один"), ...Array(4).fill("五 📞")];
    const { records } = await recordsOf(
      `const [commands, lessons] = [new Commands(), ${JSON.stringify(lessons)}];
    const listener = new Listener({
      channels: 1,
      commands,
      onSpeechEnd({ taught, refused }) {
        record("end", taught ?? refused.message);
        this.teach(lessons.shift() ?? null);
      },
    });
    listener.teach(lessons.shift());
    listener.start();
    return () => record("saved", commands.save());`,
      samples,
      target,
    );
    const [, saved] = records.pop();
    const commands = new Commands();
    const ends = listen(samples, { commands }, lessons);
    expect(ends[3].refused.reason).toBe("like-another");
    expect(records).toEqual(ends.map(({ taught, refused }) => ["end", taught ?? refused.message]));
    expect(saved).toEqual(commands.save());
    expect(namesIn(spoken(WORDS.slice(1, 5)), new Commands(saved))).toEqual(["один", null, null, "五 📞"]);
  },
);

test("a set in flash is not copied", async () => {
  const heldFor = async (steps) => {
    const set = written([["long", Array(5).fill(takeOf(steps))]]);
    const body = `const commands = new Commands(resource("set"));
      new Listener({ channels: 1, commands }).start();
      return () => record("names", ...commands.names);`;
    const { records, measured } = await recordsOf(body, spoken([WORDS[0]]), "fpu", { set });
    expect(records).toEqual([["names", "long"]]);
    return measured.scriptBytes.after + measured.nativeBytes.after;
  };
  // All that grows is the prints, with 800 bytes for a second.
  expect((await heldFor(140)) - (await heldFor(2))).toBe((5 * 138 * 800) / 50);
});

test("the board refuses a damaged set in the host's words", async () => {
  const resources = {
    cut: SAVED.subarray(0, 999),
    changed: SAVED.with(999, ~SAVED[999]),
    empty: Buffer.of(),
  };
  const { records } = await recordsOf(
    `for (const name of ${JSON.stringify(Object.keys(resources))})
      try { new Commands(resource(name)); } catch (error) { record(error.name, error.message); }`,
    new Int16Array(RATE),
    "sanitized",
    resources,
  );
  expect(records.map(([kind]) => kind)).toEqual(Array(3).fill("RangeError"));
  Object.values(resources).forEach((bytes, i) => expect(() => new Commands(bytes)).toThrow(records[i][1]));
});

test("any measurements in a set are matched within bounds, and as on the host", async () => {
  const random = seededRandom(5);
  const below = (limit) => Math.floor(limit * random());
  const bytes = [() => 0, () => 255, () => below(256), () => 255 * below(2)];
  const take = () => takeOf([1, 12, 20, 40, 70, 255][below(6)], bytes[below(4)], 15 + below(6));
  const samples = spoken([WORDS[1], ENGLISH[1]]);
  for (const count of [1, 2, 3, 5, 9, 64]) {
    const takes = () => Array.from({ length: 1 + below(5) }, take);
    const commands = new Commands(written(Array.from({ length: count }, (_, i) => [`${i}`, takes()])));
    const options = { ...MONO, commands };
    expect(await detectThere(samples, options, { target: "sanitized" })).toEqual(
      detectHere(samples, options),
    );
  }
});

test("a set that is overwritten while in use is read within its bounds", async () => {
  const { records } = await recordsOf(
    `const bytes = new Uint8Array(resource("set")).slice();
    let seed = 1;
    const next = () => (seed = (seed * 48271) % 2147483647);
    new Listener({
      channels: 1,
      commands: new Commands(bytes),
      onFrame() {
        for (let i = 0; i < 20; i++) bytes[next() % bytes.length] = next();
      },
      onSpeechEnd: () => record("end"),
    }).start();`,
    spoken(WORDS),
    "sanitized",
    { set: SAVED },
  );
  expect(records).toHaveLength(WORDS.length);
});
