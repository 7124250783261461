import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT } from "../../host-sim/board/cache.ts";
import { detectFile } from "../../host-sim/detection/detect.ts";
import { fixturePath } from "../support/audio.ts";

const file = fixturePath("car-two-mic.wav");
const board = (args, env = process.env) =>
  spawnSync(process.execPath, ["--import", "tsx", "host-sim/board/main.ts", "detect", ...args], {
    cwd: ROOT,
    encoding: "utf8",
    env,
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

test("it says what to install when a tool is missing", () => {
  const { status, stderr } = board([file], { ...process.env, PATH: "" });
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^voxedge: [^\n]*apt-get install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf\n$/,
  );
});
