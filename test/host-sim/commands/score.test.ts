import { mkdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fixturePath } from "../../support/audio.ts";
import { expectRefusal, voxedge, voxedgeJson } from "../support/cli.ts";
import { scratchFolder } from "../support/files.ts";

const { at, put } = scratchFolder();
const DIGITS = fixturePath("digits.wav");
const QUICK = ["--method", "edge"];

// In this folder, one recording is labelled with its own detection. The other's first label is moved into silence.
mkdirSync(at("set", "deeper"), { recursive: true });
for (const name of ["set/Same.WAV", "set/deeper/moved.wav"]) put(name, readFileSync(DIGITS));
const own = voxedge(["detect", DIGITS, ...QUICK, "--format", "csv"]).stdout;
put("set/Same.csv", own);
put("set/deeper/moved.csv", own.replace(/,[\d.]+,[\d.]+,speech/, ",0.1,0.3,speech"));

test("sums a folder, and lists each recording's errors", () => {
  const [same, moved, total] = voxedgeJson(["score", at("set"), ...QUICK, "--by-file"]);
  expect(same).toMatchObject({
    file: at("set", "Same.WAV"),
    exactPercent: 100,
    frameErrorPercent: 0,
    startErrorMs: 0,
  });
  expect(moved).toMatchObject({ missed: [{ start: 0.1, end: 0.3 }], spurious: { length: 1 } });
  expect(total).toMatchObject({
    method: "edge",
    files: 2,
    utterances: 10,
    misses: 1,
    falseAlarms: 1,
    foundPercent: 90,
    exactPercent: 81.82,
  });
  expect(total.endDelayMs).toBeGreaterThanOrEqual(300);
});

test("the exit status says whether the limits hold", () => {
  expect(voxedge(["score", at("set"), ...QUICK, "--min-found", "90", "--max-misses", "1"])).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(
    voxedge(["score", at("set"), ...QUICK, "--min-found", "91", "--max-false-alarms", "0"]),
  ).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/found, % +90\.0/),
    stderr:
      "voxedge: edge fails --max-false-alarms 0: it is 1\nvoxedge: edge fails --min-found 91: it is 90\n",
  });
});

test("sets all methods side by side", () => {
  const { stdout } = voxedge(["score", fixturePath("car-two-mic.wav"), "--method", "all"]);
  expect(stdout).toMatch(/auto +entropy +edge +canceller +harmonic\nutterances( +4){5}\n/);
});

test("refuses labels that are missing, unreadable or not in seconds", () => {
  expectRefusal(["score", put("bare.wav", readFileSync(DIGITS))], /bare.wav: has no label file/);
  expectRefusal(["score", DIGITS, "--labels", put("bad.txt", "1\t2\nx\t3\n")], /bad.txt: line 2/);
  expectRefusal(["score", DIGITS, ...QUICK, "--labels", put("ms.txt", "1160\t1750\n")], /must be in seconds/);
});
