// What every command owes a user's files: earlier ones are kept, and new ones are written whoever listens.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixturePath } from "../../support/audio.ts";
import { BIN, voxedge } from "../support/cli.ts";
import { scratchFolder, wavFile } from "../support/files.ts";

const { folder, at, put } = scratchFolder();
const CLIP = fixturePath("codecs/clip.wav");
const DIGITS = fixturePath("digits.wav");
const QUICK = ["--method", "edge"];
const HEADER = put("header.wav", wavFile(Buffer.alloc(0), { channels: 2 }));

test.each([
  ["clean over a second recording", "b.wav", ["clean", CLIP, "b.wav"]],
  ["clean over labels", "a.txt", ["clean", CLIP, "a.txt"]],
  ["clean of a bare header", "good.wav", ["clean", HEADER, "good.wav"]],
  ["report over a page that it is given", "page.html", ["report", CLIP, "-o", "page.html"]],
])("%s keeps the earlier file, and a repeat keeps nothing more", (_, name, args) => {
  put(name, "mine");
  expect(voxedge(args, { cwd: folder })).toMatchObject({
    status: 0,
    stderr: `voxedge: warning: ${name}: the earlier file is kept as ${name}.bak\n`,
  });
  expect(voxedge(args, { cwd: folder })).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(at(`${name}.bak`), "utf8")).toBe("mine");
});

describe("with nobody reading", () => {
  function unread(args, streams = ["stdout"]) {
    const child = spawn(process.execPath, [BIN, ...args]);
    for (const stream of streams) child[stream].destroy();
    return { child, status: once(child, "exit").then(([status]) => status) };
  }

  test.each([[["stdout"]], [["stdout", "stderr"]]])("%j, split writes every file", async (streams) => {
    const parts = streams.join("-");
    mkdirSync(at(parts));
    put(`${parts}/digits-001.wav`, "gives a warning");
    expect(await unread(["split", DIGITS, CLIP, ...QUICK, "-o", at(parts)], streams).status).toBe(0);
    expect(readdirSync(at(parts)).sort()).toEqual([
      "clip-001.wav",
      "digits-001.wav",
      "digits-001.wav.bak",
      ...[2, 3, 4, 5].map((count) => `digits-00${count}.wav`),
    ]);
  });

  test("score still fails its limits", async () => {
    const args = ["score", DIGITS, DIGITS, ...QUICK, "--by-file", "--max-end-delay-ms", "0"];
    expect(await unread(args).status).toBe(2);
  });

  test.each([
    ["detect", ["-", ...QUICK]],
    ["clean", ["-", "-", "--denoise"]],
  ])("%s to standard output ends, though its input goes on", async (command, args) => {
    const { child, status } = unread([command, ...args]);
    child.stdin.on("error", (error) => expect(error.code).toBe("EPIPE"));
    child.stdin.write(wavFile(readFileSync(DIGITS).subarray(44), { dataBytes: -1, riffBytes: -1 }));
    expect(await status).toBe(0);
  });
});
