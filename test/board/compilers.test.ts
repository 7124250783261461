import { devNull } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { STRICT_WARNINGS, buildFirmware, buildModules } from "../../host-sim/board/build.ts";
import { runTool } from "../../host-sim/board/programs.ts";

// Makes every function external, so that none escapes the optimiser's warnings by being unused.
const WHOLE_CORE = ["-x", "c", "-DVX_FUNCTION=", "-std=c99", "-pedantic", "-Os"];

test.each([
  ["gcc", []],
  ["riscv64-unknown-elf-gcc", ["-march=rv32imafc", "-mabi=ilp32f", "--specs=picolibc.specs"]],
  ["xtensa-lx106-elf-gcc", []],
])("%s compiles the core without a warning", async (compiler, flags) => {
  const header = join(await buildModules(), "voxedge-core.h");
  const compiled = runTool(compiler, [
    ...flags,
    ...WHOLE_CORE,
    ...STRICT_WARNINGS,
    "-c",
    header,
    "-o",
    devNull,
  ]);
  await expect(compiled).resolves.toBe("");
});

test("the engine has no fused multiply-add, no double and no libm but sqrtf", async () => {
  const { engineObject } = await buildFirmware("fpu");
  const code = await runTool("riscv64-unknown-elf-objdump", ["-dr", engineObject]);
  expect(code).toMatch(/\bfmul\.s\b/);
  expect(code.match(/\bfn?m(add|sub)\.s\b/g)).toBeNull();
  const needed = await runTool("riscv64-unknown-elf-nm", [
    "--undefined-only",
    "--format=just-symbols",
    engineObject,
  ]);
  // Script's numbers are doubles, so the glue that takes an option's new value must narrow one.
  const narrowing = code.split(/^(?=\w+ <\w+>:$)/m).filter((body) => body.includes("__truncdfsf2"));
  expect(narrowing.map((body) => /<(\w+)>/.exec(body)[1])).toEqual(["xs_voxedge_tune"]);
  const expected =
    /^(fx\w+|_xs\w+|firmwareIds|heap_caps_malloc|meterMalloc|meterFree|mem(set|cpy|move)|sqrtf|__truncdfsf2)$/;
  expect(needed.split("\n").filter((name) => name && !expected.test(name))).toEqual([]);
});
