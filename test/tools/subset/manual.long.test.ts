import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { compile } from "../../../tools/subset/program.ts";

test("the README's example builds with the core, where it says it stands", () => {
  const core = mkdtempSync(join(tmpdir(), "voxedge-core-"));
  onTestFinished(() => rmSync(core, { recursive: true }));
  cpSync("device/core", core, { recursive: true });
  const [, source, path] = /```ts\n(\/\/ device\/core\/(\S+)[^`]+)```/.exec(
    readFileSync("tools/subset/README.md", "utf8"),
  );
  writeFileSync(join(core, path), source, { flag: "wx" });
  const files = readdirSync(core, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const { c } = compile(
    files.sort().map((file) => join(core, file)),
    core,
    "Stream",
  );
  expect(c).toContain("vx_Smoother_push(");
});
