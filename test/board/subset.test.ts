import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { compile } from "../../tools/subset/program.ts";
import { slotsOf } from "../../tools/subset/wasm/memory.ts";
import { assemble } from "../../tools/subset/wasm/module.ts";
import { seededRandom } from "../support/audio.ts";

const SOURCE = resolve("test/tools/subset/constructs.ts");
const MAIN = `
#include <stdio.h>
#define VX_PIECE_BYTES 200
#include "core.h"
int main(void) {
  vx_Constructs *constructs = NULL;
  VxPiece pieces[VX_PIECES] = {0};
  // Each size takes other branches and turns, and must fill just the pieces that were told. The last is the one to run.
  for (int32_t size = 24; size >= 4; size--) {
    for (int i = 0; i < VX_PIECES; i++) free(pieces[i].memory);
    vx_Constructs_bytes(pieces, size);
    for (int i = 0; i < VX_PIECES; i++) pieces[i].memory = malloc(pieces[i].size);
    VxHeap heap = vx_heap_place(pieces);
    constructs = vx_Constructs_new(&heap, size);
    if (!constructs || !vx_heap_spent(&heap) || !pieces[2].size) return 1;
  }
  for (int32_t in[4]; fread(in, sizeof in, 1, stdin) == 1;) {
    vx_Constructs_run(constructs, in[0], in[1], vx_bitsToFloat(in[2]), vx_bitsToFloat(in[3]));
    fwrite(constructs->results, sizeof(int32_t), (size_t)constructs->count, stdout);
  }
  for (int i = 0; i < VX_PIECES; i++) free(pieces[i].memory);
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

async function loadJavaScript() {
  const generated = {
    name: "generated",
    setup: (b) =>
      b.onLoad({ filter: /./ }, ({ path }) =>
        outputs.js.has(path) ? { contents: outputs.js.get(path) } : undefined,
      ),
  };
  const outfile = join(folder, "core.mjs");
  await build({ entryPoints: [SOURCE], bundle: true, format: "esm", outfile, plugins: [generated] });
  return import(pathToFileURL(outfile).href);
}

async function runJavaScript() {
  const { Constructs } = await loadJavaScript();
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

test("every construct gives the same bits in WebAssembly and JavaScript", async () => {
  const { exports } = (await WebAssembly.instantiate(await assemble(outputs.entry))).instance;
  const { buffer } = exports.memory;
  const constructs = exports.new(4);
  const field = (name) => new Int32Array(buffer, constructs)[slotsOf(outputs.entry).indexOf(name)];
  const results = [];
  for (let i = 0; i < ints.length; i += 4) {
    exports.run(constructs, ints[i], ints[i + 1], floats[i + 2], floats[i + 3]);
    results.push(...new Int32Array(buffer, field("results"), field("count")));
  }
  const fromJavaScript = await runJavaScript();
  expect(results.length).toBe(fromJavaScript.length);
  expect(fromJavaScript.findIndex((value, i) => value !== results[i])).toBe(-1);
});

/** Compiles a `main` with this body, and gives the program's path. */
function buildMain(name, body, compiler, flags) {
  const program = join(folder, name);
  writeFileSync(`${program}.c`, `#include <stdio.h>\n#include "core.h"\nint main(void) { ${body} exit(0); }`);
  execFileSync(compiler, [...flags, `${program}.c`, "-o", program, "-lm"]);
  return program;
}

test("JavaScript tells the memory that the constructors take on a 32-bit board", async () => {
  const sizes = [1, 3, 4, 7, 24];
  const body = sizes.map(
    (size) => `{
      static size_t memory[1024];
      VxHeap heap = vx_heap_place((VxPiece[VX_PIECES]){{memory, sizeof memory}});
      vx_Constructs_new(&heap, ${size});
      printf("%d ", (int)(sizeof memory - heap.room));
    }`,
  );
  const program = buildMain("bytes", body.join(""), "riscv64-unknown-elf-gcc", [
    ...["-march=rv32imac", "-mabi=ilp32", "-misa-spec=2.2", "--specs=picolibc.specs", "--oslib=semihost"],
    ...["-Wl,--defsym=__flash=0x80000000", "-Wl,--defsym=__flash_size=0x100000"],
    ...["-Wl,--defsym=__ram=0x80100000", "-Wl,--defsym=__ram_size=0x100000"],
  ]);
  const machine = "-M virt -bios none -display none -semihosting-config enable=on -kernel".split(" ");
  const { stderr } = spawnSync("qemu-system-riscv32", [...machine, program], {
    encoding: "utf8",
    timeout: 60_000,
  });
  const { Constructs } = await loadJavaScript();
  expect(stderr.trim().split(" ").map(Number)).toEqual(sizes.map((size) => Constructs.$bytes(size)));
});

test("AddressSanitizer sees a step past an array inside a piece", () => {
  const body = `
    VxPiece pieces[VX_PIECES];
    vx_Constructs_bytes(pieces, 4);
    pieces->memory = malloc(pieces->size);
    VxHeap heap = vx_heap_place(pieces);
    vx_Constructs_new(&heap, 4)->tree->leaf->values[7] = 1;`;
  const program = buildMain("overrun", body, "gcc", ["-fsanitize=address"]);
  expect(spawnSync(program, { encoding: "utf8" }).stderr).toMatch(/AddressSanitizer: use-after-poison/);
});
