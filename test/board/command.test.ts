import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Commands } from "../../device/commands.ts";
import { Detector } from "../../device/index.ts";
import { ROOT } from "../../host-sim/board/cache.ts";
import { readPhrases } from "../../host-sim/cli/phrases.ts";
import { detectFile } from "../../host-sim/detection/detect.ts";
import { scratchFolder } from "../host-sim/support/files.ts";
import { writePhrases } from "../host-sim/support/phrases.ts";
import { fixturePath, readFixture } from "../support/audio.ts";

const { at, put } = scratchFolder();
const file = fixturePath("car-two-mic.wav");
const board = (args, env = process.env) =>
  spawnSync(process.execPath, ["--import", "tsx", "host-sim/board/main.ts", "detect", ...args], {
    cwd: ROOT,
    encoding: "utf8",
    env,
  });

test("it converts a recording's rate as the host does", async () => {
  const { stdout } = board(["--format", "json", "--sample-rate", "8000", file]);
  expect(JSON.parse(stdout).segments).toEqual((await detectFile(file, {}, { sampleRate: 8000 })).segments);
});

test("it takes a grammar, and gives the host's texts and wakes", async () => {
  const { grammar, recording } = writePhrases(put);
  const { stdout } = board(["--format", "json", "--phrases", grammar, "--expecting", "move", recording]);
  const onHost = await detectFile(recording, { phrases: await readPhrases(grammar), expecting: ["move"] });
  expect(JSON.parse(stdout)).toEqual({ file: recording, ...onHost });
  expect([...onHost.wakes, ...onHost.segments].map(({ text }) => text)).toEqual([
    "hey robot",
    "go left",
    null,
    null,
  ]);
});

test("it prints the host's result, and the cost", async () => {
  const { stdout, stderr } = board(["--format", "json", "--words", "--frames", "--cost", file]);
  expect(stderr).toBe("");
  const { cost, ...result } = JSON.parse(stdout);
  const onHost = await detectFile(file, { words: true }, { frames: true });
  expect(result).toEqual(JSON.parse(JSON.stringify({ file, ...onHost })));
  expect(Object.keys(cost)).toEqual([
    "instructionsPerSecond",
    "worstBlockInstructions",
    "ramBytes",
    "flashBytes",
    "tableBytes",
    "collections",
  ]);
});

test("it takes the command line's flags for playback, commands and waiting", async () => {
  const [digits, commands] = [readFixture("digits"), new Commands()];
  const teacher = new Detector({ channels: 1, commands });
  teacher.teach("first");
  teacher.push(digits.samples);
  writeFileSync(at("set"), commands.save());
  const [file, playbackFile] = [fixturePath("digits.wav"), fixturePath("car-two-mic.wav")];
  const flags = [
    "--commands",
    at("set"),
    "--no-speech-ms",
    "200",
    "--denoise",
    "--playback-file",
    playbackFile,
  ];
  const onBoard = JSON.parse(board(["--format", "json", ...flags, file]).stdout);
  const onHost = await detectFile(file, { commands, noSpeechMs: 200, denoise: true }, { playbackFile });
  expect(onBoard.segments[0].command).toBe("first");
  expect(onBoard).toEqual(JSON.parse(JSON.stringify({ file, ...onHost })));
});

test("it says what to install when a tool is missing", () => {
  const { status, stderr } = board([file], { ...process.env, PATH: "" });
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^voxedge: [^\n]*apt-get install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf\n$/,
  );
});
