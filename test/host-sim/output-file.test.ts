import { readFileSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { OutputFile, writeOutput } from "../../host-sim/output-file.ts";
import { scratchFolder } from "./support/files.ts";

const { folder, at, put } = scratchFolder();

test("every earlier file that differs is kept, and only once the new one is whole", () => {
  const warnings = [];
  const write = (text, finish = "commit") => {
    const output = new OutputFile(at("a.txt"), [], (message) => warnings.push(message));
    output.write(text);
    output[finish]();
  };
  put("a.txt", "mine");
  write("half", "discard");
  for (const text of ["once", "once", "twice"]) write(text);
  expect(
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(at(name), "utf8")])),
  ).toEqual({
    "a.txt": "twice",
    "a.txt.bak": "mine",
    "a.txt.2.bak": "once",
  });
  expect(warnings).toEqual(
    ["a.txt.bak", "a.txt.2.bak"].map((name) => `${at("a.txt")}: the earlier file is kept as ${name}`),
  );
});

test("long files of one length are told apart by their last byte", () => {
  const warnings = [];
  const first = Buffer.alloc(200_001, "abc");
  const second = Buffer.from(first).fill(0, first.length - 1);
  for (const bytes of [first, first, second]) writeOutput(at("b.bin"), bytes, (text) => warnings.push(text));
  expect(warnings).toHaveLength(1);
  expect(readFileSync(at("b.bin.bak")).equals(first)).toBe(true);
  expect(readFileSync(at("b.bin")).equals(second)).toBe(true);
});
