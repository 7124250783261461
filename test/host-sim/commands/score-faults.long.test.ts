// Recordings that must not pass for good ones, and results that must not pass for what they are not.
import { mkdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { encodeWav } from "../../../host-sim/audio/wav-writer.ts";
import { fixturePath, readFixture } from "../../support/audio.ts";
import { expectRefusal, jsonLines, voxedge, voxedgeJson } from "../support/cli.ts";
import { scratchFolder } from "../support/files.ts";

const { at, put } = scratchFolder();
const { samples: digits } = readFixture("digits");

function labelled(name, samples, channels = 1, labels = readFileSync(fixturePath("digits.txt"))) {
  put(`${name}.txt`, labels);
  return put(`${name}.wav`, encodeWav(samples, 16000, channels));
}
const GOOD = labelled("good", digits);

test("a dead microphone is in every form of the result, and fails the run unless it is allowed", () => {
  const dead = labelled(
    "dead",
    Int16Array.from({ length: 2 * digits.length }, (_, i) => (i % 2 ? 0 : digits[i / 2])),
    2,
  );
  const fault = { file: dead, kind: "reference-dead", time: expect.any(Number), message: expect.any(String) };
  const json = voxedge(["score", GOOD, dead, "--by-file", "--format", "json"]);
  expect(json).toMatchObject({ status: 2, stderr: expect.stringMatching(/fails on faults in 1 recording/) });
  expect(jsonLines(json.stdout).map(({ faults }) => faults)).toEqual([[], [fault], [fault]]);
  const swept = voxedge(["score", dead, "--sweep", "--method", "edge", "--format", "json"]);
  expect([swept.status, jsonLines(swept.stdout)[0].faults]).toEqual([2, [fault]]);
  const allowing = (kinds) => voxedge(["score", dead, "--allow-faults", kinds]);
  expect(allowing("clipping").status).toBe(2);
  expect(allowing("clipping,reference-dead")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/faults:\n +\S*dead.wav: reference-dead at /),
  });
  expectRefusal(["score", dead, "--allow-faults", "dead"], /reference-dead/);
});

test.each([
  ["zeros", () => 0],
  ["dither", (_, i) => (i % 3) - 1],
])("a short recording of %s among good ones is a fault", (name, sample) => {
  const silent = labelled(name, digits.map(sample));
  const { status, stdout } = voxedge(["score", GOOD, silent, "--min-found", "50", "--format", "json"]);
  expect([status, JSON.parse(stdout).faults]).toMatchObject([2, [{ file: silent, kind: "no-signal" }]]);
});

test("--each-file holds every recording to the limits that it has labels for", () => {
  mkdirSync(at("set"));
  const hiss = digits.map((_, i) => ((i * i) % 41) - 20);
  labelled("set/good", digits);
  labelled("set/no-speech", hiss, 1, "");
  const args = ["score", at("set"), "--min-found", "50"];
  expect(voxedge([...args, "--each-file"])).toMatchObject({ status: 0, stderr: "" });
  const bad = labelled("set/bad", hiss);
  expect(voxedge(args).status).toBe(0);
  expect(voxedge([...args, "--each-file"])).toMatchObject({
    status: 2,
    stderr: `voxedge: auto on ${bad} fails --min-found 50: it is 0\n`,
  });
  expectRefusal(["score", GOOD, "--each-file"], /--each-file needs a limit/);
});

test("words that were joined are said to be, and so is an utterance that was split", () => {
  const words = ["score", "--by-file", fixturePath("words.wav")];
  const { stdout } = voxedge(words);
  expect(stdout).toMatch(
    /auto: 8 utterances: 0 found, 8 joined\n {2}joined \d utterances, [\d.]+ to [\d.]+ s\n/,
  );
  expect(stdout).toMatch(/\njoined +8\n.*--join-ms/s);
  expect(voxedgeJson(words)).toMatchObject([{ joined: 8, split: 0 }, { joined: 8 }]);
  expect(voxedge(["score", "--by-file", GOOD, "--labels", put("one.txt", "1\t7.5\n")]).stdout).toMatch(
    /1 utterance: 0 found, 1 split\n {2}split in 5, 1.00 to 7.50 s\n/,
  );
});
