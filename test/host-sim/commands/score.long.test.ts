import { mkdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixturePath } from "../../support/audio.ts";
import { teachDigits } from "../scoring/taught.ts";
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

test("scores a scene among its stems, and fails on a labelled recording that it cannot read", () => {
  mkdirSync(at("scenes"));
  voxedge(["mix", at("scenes", "a.wav"), "--speech", DIGITS, "--stems", "--channels", "1"]);
  const args = ["score", at("scenes"), ...QUICK, "--min-found", "0"];
  const each = ["a.noise.wav", "a.speech.wav", "a.wav"].map((name) => at("scenes", name));
  for (const given of [args, ["score", ...each, ...QUICK]])
    expect(voxedge(given)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^1 recording,/),
      stderr: expect.stringMatching(/^voxedge: warning: skipped .*a.noise.wav, .*a.speech.wav\n$/),
    });
  put("scenes/b.xyz", "no decoder reads this");
  put("scenes/b.txt", "0\t1\n");
  expect(voxedge(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/voxedge: \S*b.xyz: /) });
});

test("--commands holds what was named against the labels' text", () => {
  // The digits are one, five, six, eight and three. "six" is taught under the wrong name.
  const set = teachDigits(at("taught"), { one: 0, Five: 1, eight: 2 });
  const args = ["score", DIGITS, "--commands", set];
  expect(voxedgeJson(args)).toMatchObject([
    {
      commands: 3,
      commandsRightPercent: 66.67,
      otherSpeechAcceptedPercent: 50,
      falseCommands: 1,
      confusions: [
        { said: "six", taught: false, heard: "eight", count: 1 },
        { said: "eight", taught: true, heard: null, count: 1 },
      ],
    },
  ]);
  expect(voxedge([...args, "--by-file", "--min-commands-right", "70"])).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(
      /"eight" heard as no command, 5.54 to 5.97 s\n.*auto confused:\n +1 {2}other speech \("six"\) heard as "eight"\n/s,
    ),
  });
  expect(voxedge([...args, "--labels", put("plain.txt", "1\t2\tspeech\n")]).stderr).toMatch(
    /no label's text is the name/,
  );
  const waking = voxedge([
    ...args,
    "--wake-commands",
    "eight",
    "--labels",
    put("name.txt", "5.5\t6\teight\n"),
  ]);
  expect(waking).toMatchObject({ stderr: "", stdout: expect.stringMatching(/wake phrases said +1\n/) });
  expectRefusal(["score", DIGITS, "--max-false-commands", "0"], /needs --commands/);
});

describe("--sweep", () => {
  // So much noise that the strictest settings miss words, and the loosest hear the noise.
  const SCENE = at("noisy.wav");
  const parts = ["--speech", fixturePath("words.wav"), "--noise", fixturePath("sounds.wav")];
  voxedge([
    "mix",
    SCENE,
    ...parts,
    "--snr",
    "0",
    "--channels",
    "1",
    "--sample-rate",
    "8000",
    "--gap-ms",
    "3000",
  ]);
  const OPTIONS = ["--min-silence-ms", "50"];
  const rows = voxedgeJson(["score", SCENE, "--sweep", ...OPTIONS]);

  test("gives each setting the figures of a run of its own", () => {
    expect(rows.map(({ sensitivity }) => sensitivity)).toEqual([
      0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1,
    ]);
    for (const row of [rows[1], rows[10]]) {
      const [alone] = voxedgeJson(["score", SCENE, "--sensitivity", String(row.sensitivity), ...OPTIONS]);
      expect(row).toMatchObject(alone);
      expect(row.splitOrJoined).toBe(Math.round(8 - row.misses - (8 * row.foundPercent) / 100));
    }
    expect(rows[0].misses).toBeGreaterThan(rows[10].misses);
    const errors = (row) => row.misses + row.falseAlarms + row.splitOrJoined;
    expect(rows.filter(({ best }) => best).map(errors)).toEqual([Math.min(...rows.map(errors))]);
  });

  test("reads standard input once, and fails a limit only if no setting meets it", () => {
    const args = ["score", "-", "--labels", at("noisy.txt"), "--sweep", ...OPTIONS];
    const input = readFileSync(SCENE);
    const met = voxedge([...args, "--max-misses", String(rows[10].misses)], { input });
    expect(met).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/best within the limits: --sensitivity/),
    });
    expect(voxedge([...args, "--max-frame-error", "0"], { input }).status).toBe(2);
    expectRefusal(["score", SCENE, "--sweep", "--sensitivity", "0.3"], /--sweep.*cannot be used with/);
  });
});
