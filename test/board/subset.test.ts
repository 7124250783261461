import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { compile } from "../../tools/subset/program.ts";
import { seededRandom } from "../support/audio.ts";

const SOURCE = resolve("test/tools/subset/constructs.ts");
const MAIN = `
#include <stdio.h>
#include "core.h"
int main(void) {
  vx_Constructs *constructs = NULL;
  void *memory = NULL;
  // Each size takes other branches and turns, and must fill just the memory that was told. The last is the one to run.
  for (int32_t size = 24; size >= 4; size--) {
    size_t bytes = (size_t)vx_Constructs_bytes(size);
    free(memory);
    VxHeap heap = vx_heap_place(memory = malloc(bytes), bytes);
    constructs = vx_Constructs_new(&heap, size);
    if (!constructs || heap.room != 0) return 1;
  }
  for (int32_t in[4]; fread(in, sizeof in, 1, stdin) == 1;) {
    vx_Constructs_run(constructs, in[0], in[1], vx_bitsToFloat(in[2]), vx_bitsToFloat(in[3]));
    fwrite(constructs->results, sizeof(int32_t), (size_t)constructs->count, stdout);
  }
  free(memory);
  return 0;
}`;

const folder = mkdtempSync(join(tmpdir(), "voxedge-subset-"));
afterAll(() => rmSync(folder, { recursive: true }));

const outputs = compile([SOURCE], dirname(SOURCE), "Constructs");
writeFileSync(join(folder, "core.h"), outputs.c);
writeFileSync(join(folder, "main.c"), MAIN);

const random = seededRandom(1);
const oneOf = (values) => values[Math.floor(random() * values.length)];
const anyBits = () => (random() * 2 ** 32) | 0;
const ints = new Int32Array(4 * 5000);
const floats = new Float32Array(ints.buffer);
for (let i = 0; i < ints.length; i++) {
  if (i % 4 < 2)
    ints[i] = oneOf([anyBits(), anyBits() >> 26, oneOf([0, 1, -1, 32, 2 ** 31 - 1, -(2 ** 31)])]);
  else if (random() < 0.25) ints[i] = anyBits();
  else
    floats[i] = oneOf([
      random() * 8 - 4,
      random() * 1e5,
      oneOf([0, -0, NaN, Infinity, 1e-42, 2 ** 31, -(2 ** 31)]),
    ]);
}

async function runJavaScript() {
  const generated = {
    name: "generated",
    setup: (b) =>
      b.onLoad({ filter: /./ }, ({ path }) =>
        outputs.js.has(path) ? { contents: outputs.js.get(path) } : undefined,
      ),
  };
  const outfile = join(folder, "core.mjs");
  await build({ entryPoints: [SOURCE], bundle: true, format: "esm", outfile, plugins: [generated] });
  const { Constructs } = await import(pathToFileURL(outfile).href);
  const constructs = new Constructs(4);
  const results = [];
  for (let i = 0; i < ints.length; i += 4) {
    constructs.run(ints[i], ints[i + 1], floats[i + 2], floats[i + 3]);
    results.push(...constructs.results.subarray(0, constructs.count));
  }
  expect(constructs.mistakes).toBe(0);
  return results;
}

test.each([
  ["with sanitizers", ["-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]],
  ["even when the user's flags ask for fused multiply-add", ["-O3", "-march=native", "-ffp-contract=fast"]],
])("every construct gives the same bits in C and JavaScript, %s", async (_, flags) => {
  const program = join(folder, "main");
  execFileSync("gcc", [
    "-std=gnu99",
    "-Wall",
    "-Wextra",
    "-Wdouble-promotion",
    "-Werror",
    ...flags,
    join(folder, "main.c"),
    "-o",
    program,
    "-lm",
  ]);
  const bytes = execFileSync(program, { input: new Uint8Array(ints.buffer), maxBuffer: 2 ** 26 });
  const fromC = new Int32Array(Uint8Array.from(bytes).buffer);
  const fromJavaScript = await runJavaScript();
  expect(fromC.length).toBe(fromJavaScript.length);
  expect(fromC.length).toBeGreaterThan(45 * 5000);
  expect(fromJavaScript.findIndex((value, i) => value !== fromC[i])).toBe(-1);
});
