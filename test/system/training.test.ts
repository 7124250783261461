import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { FEATURE_COUNT } from "../../device/core/detect/auto/layout.ts";
import { compile } from "../../tools/subset/program.ts";
import { fixturePath } from "../support/audio.ts";
import { gaussian, toSamples } from "../support/signals.ts";

const folder = mkdtempSync(join(tmpdir(), "voxedge-training-"));
afterAll(() => rmSync(folder, { recursive: true }));

const [speech, noise, empty] = ["speech", "noise", "empty"].map((name) => join(folder, name));
for (const path of [speech, noise, empty]) mkdirSync(path);
copyFileSync(fixturePath("digits.wav"), join(speech, "digits.wav"));
writeFileSync(join(speech, "digits.txt"), "\ufeff0,9\t2,0\tone\r\n2.4\t3.6\tfive\r\n3.9\t5.0\tsix\r\n");
// The fixture's header, with hiss in place of its samples.
const bytes = readFileSync(fixturePath("digits.wav"));
const random = gaussian(1);
bytes.set(
  new Uint8Array(toSamples(Array.from({ length: (bytes.length - 44) / 2 }, () => 3000 * random())).buffer),
  44,
);
writeFileSync(join(noise, "hiss.wav"), bytes);

const command = (name, speechFolder) => [
  ...["run", "-s", "train", "--", "--speech", speechFolder, "--noise", noise],
  ...[
    "--hours",
    "0.1",
    "--updates",
    "100",
    "--work",
    join(folder, name),
    "--out",
    join(folder, `${name}.ts`),
  ],
];

test("the same seed gives the same weights, which have learnt, and which the build takes", () => {
  const [log] = ["first", "second"].map((name) =>
    execFileSync("npm", command(name, speech), { encoding: "utf8" }),
  );
  const weights = join(folder, "first.ts");
  expect(readFileSync(weights, "utf8") === readFileSync(join(folder, "second.ts"), "utf8")).toBe(true);
  const losses = [...log.matchAll(/'loss 1': ([\d.]+)/g)].map((match) => Number(match[1]));
  expect(losses.at(-1)).toBeLessThan(0.7 * losses[0]);
  expect(compile([weights], folder).c).toContain(`int8_t VX_DENSE_WEIGHTS[${64 * FEATURE_COUNT}]`);
});

test("a folder with no sounds is named in one line", () => {
  const { status, stderr } = spawnSync("npm", command("third", empty), { encoding: "utf8" });
  expect(status).toBe(1);
  expect(stderr.trim()).toMatch(/^\S+empty holds no sound files .*$/);
});
