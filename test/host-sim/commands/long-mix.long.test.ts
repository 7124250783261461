// A long scene must cost no more memory than a short one, and must be possible to stop.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { interleave, toInt16 } from "../../../host-sim/audio/stream.ts";
import { encodeWav } from "../../../host-sim/audio/wav-writer.ts";
import { fixturePath } from "../../support/audio.ts";
import { BIN, voxedge } from "../support/cli.ts";
import { scratchFolder, tone } from "../support/files.ts";

const { at, put } = scratchFolder();
const SPEECH = ["--speech", fixturePath("digits.wav"), "--space", "open"];

test("memory does not grow with the scene, nor with its noise", () => {
  const probe = put(
    "peak.cjs",
    'process.on("exit", () => console.error(process.resourceUsage().maxRSS / 1024));',
  );
  function peakMegabytes(name, count, noise) {
    const args = ["mix", at(name), ...SPEECH, "--count", count, "--noise", noise, "--channels", "1"];
    const { status, stderr } = voxedge(args, {
      env: { ...process.env, NODE_OPTIONS: `--require "${probe}"` },
    });
    expect(status, stderr).toBe(0);
    return Number(stderr);
  }
  const short = peakMegabytes("short.wav", "20", fixturePath("sounds.wav"));
  const long = peakMegabytes("long.wav", "120", at("short.wav"));
  const longNoise = peakMegabytes("again.wav", "20", at("long.wav"));
  // One track of the difference in length would take 60 MB.
  expect(Math.max(long, longNoise) - short).toBeLessThan(50);
});

test("Ctrl-C stops it before it writes, and leaves nothing", async () => {
  mkdirSync(at("stopped"));
  // Its warning about the second channel is the last thing before the scene is built.
  const noise = put(
    "right.wav",
    encodeWav(toInt16(interleave([new Float32Array(8000), tone(600, 16000, 8000)])), 16000, 2),
  );
  const child = spawn(process.execPath, [
    BIN,
    "mix",
    at("stopped", "a.wav"),
    ...SPEECH,
    "--count",
    "288",
    "--noise",
    noise,
  ]);
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([130, null]);
  expect(readdirSync(at("stopped"))).toEqual([]);
});
