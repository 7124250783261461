// Users keep their compiled grammars, so the fixture must open in every release. Never write it anew.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Commands } from "../../device/commands.ts";
import { Phrases } from "../../device/phrases.ts";
import { compile } from "../../grammar/compile.ts";
import { contentsOf } from "../../host-sim/detection/phrases.ts";
import { fixturePath } from "../support/audio.ts";
import { SAID } from "../support/phrases.ts";
import { listen, spoken } from "../support/takes.ts";
import { damaged } from "./arbitraries.ts";
import { languageOf, read, resealed } from "./layout.ts";

const COMPILED = readFileSync(fixturePath("version-1.phrases"));
const RULES = ["move", "appeler_📞", "dial", "yes", "answer"];

function withNumber(at, value) {
  const bytes = Buffer.from(COMPILED);
  bytes.writeUInt16LE(value, at);
  return resealed(bytes);
}

test("the file is the one that was first committed", () => {
  expect(createHash("sha256").update(COMPILED).digest("hex")).toBe(
    "53b4dd2abc6aa202924172df59b98f92c3d8314dc399576e143de8392d7a8622",
  );
});

test("a version 1 file has its rules and words, and the phrases that its text has today", () => {
  const phrases = new Phrases(COMPILED);
  expect(phrases.rules).toEqual(RULES);
  const { word } = contentsOf(phrases);
  expect([0, 11, 12, 99, -99].map(word)).toEqual(["hey", "office", "zoë", "", ""]);
  expect(read(COMPILED).pronunciations).toContainEqual(expect.objectContaining({ phones: "Z OW1 EY0" }));
  const text = readFileSync(fixturePath("version-1.jsgf"), "utf8");
  expect(languageOf(compile(text), 4)).toEqual(languageOf(COMPILED, 4));
});

test("its phrases are heard", () => {
  const wakes = [];
  const samples = spoken([SAID["rms: hey robot go left"], SAID["slt: call the office"]], { pause: 1 });
  const ends = listen(samples, { phrases: new Phrases(COMPILED), onWake: ({ text }) => wakes.push(text) });
  expect([...wakes, ...ends.map(({ command, text }) => `${command}: ${text}`)]).toEqual([
    "hey robot",
    "move: go left",
    "appeler_📞: call the office",
  ]);
});

test("it is used where it lies, in a buffer or at any place in one", () => {
  const padded = Uint8Array.from([0, ...COMPILED, 0]);
  const view = new DataView(padded.buffer, 1, COMPILED.length);
  expect(contentsOf(new Phrases(view)).bytes.buffer).toBe(padded.buffer);
  for (const form of [view, padded.slice(1, -1).buffer]) expect(new Phrases(form).rules).toEqual(RULES);
});

test.each([
  ["text", "public <a> = go;", TypeError, /compile the grammar first/],
  ["nothing", undefined, TypeError, /an ArrayBuffer, a view of one, or a Resource/],
  ["a grammar's bytes", Buffer.from("#JSGF V1.0;"), RangeError, /not a compiled grammar: .* "VXPH"/],
  ["taught commands", new Commands().save(), RangeError, /not a compiled grammar/],
  ["a later version", withNumber(4, 2), RangeError, /has version 2, and this release of voxedge reads 1/],
  ["a byte too many", Buffer.concat([COMPILED, Buffer.of(0)]), RangeError, /is damaged: it has \d+ bytes/],
  ["a head alone", resealed(COMPILED.subarray(0, 20)), RangeError, /its tables do not fill it/],
  ["another count of arcs", withNumber(14, 1), RangeError, /its tables do not fill it/],
  ["no rules", withNumber(6, 0), RangeError, /its first rule is not "wake"/],
  ["too many rules", withNumber(6, 999), RangeError, /more rules than names/],
  ["a broken name", withNumber(COMPILED.indexOf("📞"), 0xffff), RangeError, /rule 2 is empty, or not UTF-8/],
])("%s is refused", (_, bytes, kind, message) => {
  expect(() => new Phrases(bytes)).toThrow(kind);
  expect(() => new Phrases(bytes)).toThrow(message);
});

test("every cut and every changed byte is refused", () => {
  for (let at = 0; at < COMPILED.length; at++) {
    expect(() => new Phrases(COMPILED.subarray(0, at))).toThrow(/is cut short/);
    const changed = Uint8Array.from(COMPILED, (byte, i) => (i === at ? byte ^ (1 << (at % 8)) : byte));
    expect(() => new Phrases(changed)).toThrow(/is damaged|is cut short|is not a compiled grammar/);
  }
});

test("damage under a checksum that fits is refused, or leaves a detector that ends its utterance", () => {
  const samples = spoken([SAID["slt: hey robot go left"]], { pause: 0.1 });
  const property = fc.property(damaged(COMPILED), (bytes) => {
    let phrases;
    try {
      phrases = new Phrases(bytes);
    } catch (error) {
      return void expect(error.message).toMatch(/compiled grammar/);
    }
    const ends = listen(samples, { phrases, onWake: ({ text }) => expect(text).toBeTypeOf("string") });
    expect(ends.length).toBeGreaterThan(0);
    for (const { command } of ends) expect([null, "wake", ...phrases.rules]).toContain(command);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
