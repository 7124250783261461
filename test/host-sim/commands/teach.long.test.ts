import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Commands } from "../../../device/commands.ts";
import { encodeWav } from "../../../host-sim/audio/wav-writer.ts";
import { SENTENCES, WORDS } from "../../support/clips.ts";
import { RATE } from "../../support/signals.ts";
import { ENGLISH, spoken, takesOf } from "../../support/takes.ts";
import { expectRefusal, voxedge, voxedgeJson } from "../support/cli.ts";
import { scratchFolder } from "../support/files.ts";

const { at, put } = scratchFolder();
const [zero, uno, due] = WORDS;

function record(name, clips) {
  mkdirSync(dirname(at(name)), { recursive: true });
  return put(name, encodeWav(spoken(clips), RATE, 1));
}

/** A folder with a folder for each name, and a file for each of its clips. */
function folderOf(root, takes) {
  for (const [name, clips] of Object.entries(takes))
    clips.forEach((clip, i) => record(join(root, name, `${i}.wav`), [clip].flat()));
  return at(root);
}

const opened = (file) => new Commands(readFileSync(file));
const said = record("said.wav", [uno, due, zero]);
const heardWith = (set) =>
  voxedgeJson(["detect", "--commands", set, said])[0].segments.map(({ command }) => command);

test("a set is written, names its words, and can be added to without losing the earlier file", () => {
  const set = at("first.commands");
  const first = voxedge(["teach", set, folderOf("first", { "no, 0": takesOf(zero), один: takesOf(uno) })]);
  expect(first.stderr).toMatch(/2 commands in \d+ bytes; kept 6 of 6 takes\n$/);
  expect(heardWith(set)).toEqual(["один", null, "no, 0"]);

  const before = readFileSync(set);
  expect(voxedge(["teach", set, folderOf("more", { two: takesOf(due) }), "--commands", set]).status).toBe(0);
  expect(heardWith(set)).toEqual(["один", "two", "no, 0"]);
  const earlier = readdirSync(at()).find((name) => /^first\..*bak/.test(name));
  expect(readFileSync(at(earlier))).toEqual(before);
});

test("each take that is not kept is named with its reason, and a wrong first one turns no other away", () => {
  const takes = { a: [ENGLISH[2], ...takesOf(zero), []], b: [zero], c: [[SENTENCES[1]]] };
  const set = at("mixed.commands");
  const { status, stderr } = voxedge(["teach", set, folderOf("mixed", takes), "--min-silence-ms", "500"]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/a.0\.wav: not kept: that was unlike/);
  expect(stderr).toMatch(/a.4\.wav: not kept: no speech/);
  expect(stderr).toMatch(/b.0\.wav: not kept: that sounded like "a"/);
  expect(stderr).toMatch(/c.0\.wav: not kept: that was over/);
  expect(stderr).toMatch(/"b" is NOT in the set/);
  expect([opened(set).names, opened(set).takes("a")]).toEqual([["a"], 3]);
});

test("a folder that cannot make a set is refused in a line, and nothing is written", () => {
  const set = at("none.commands");
  mkdirSync(at("empty"));
  expectRefusal(["teach", set, at("empty")], /holds no recording/);
  expectRefusal(["teach", set, said], /is not a folder/);
  expectRefusal(
    ["teach", set, folderOf("six", { a: Array(6).fill(zero) })],
    /6 takes, and a command holds 5/,
  );
  const silent = voxedge(["teach", set, folderOf("silent", { a: [[]] })]);
  expect([silent.status, existsSync(set)]).toEqual([1, false]);
  expect(silent.stderr).toMatch(/no take was kept/);
});

test("--commands refuses a file that is cut, or is no set, with its name and the cause", () => {
  const cut = put("cut.commands", new Commands().save().subarray(0, 9));
  expectRefusal(["detect", "--commands", cut, said], /cut\.commands.*cut short/);
  expectRefusal(["detect", "--commands", said, said], /said\.wav.*not a set of commands/);
});

test("a take's fault is told once, with its file", () => {
  mkdirSync(at("dead/zero"), { recursive: true });
  const mono = spoken([zero]);
  const stereo = Int16Array.from({ length: 2 * mono.length }, (_, i) => (i & 1 ? 0 : mono[i >> 1]));
  put("dead/zero/0.wav", encodeWav(stereo, RATE, 2));
  const { stderr } = voxedge(["teach", at("dead.commands"), at("dead")]);
  expect(stderr.match(/.*reference-dead.*/g)).toEqual([expect.stringContaining("0.wav: reference-dead at")]);
});
