import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { compile } from "../../../tools/subset/program.ts";

const folder = mkdtempSync(join(tmpdir(), "voxedge-refusals-"));
afterAll(() => rmSync(folder, { recursive: true }));

const INTRINSICS = relative(folder, resolve("device/core/intrinsics.ts"));
const PRELUDE =
  `import { isSound, multiplyQ16, tabulate } from "${INTRINSICS}"; ` +
  "const TABLE = new Int8Array([1, 2]); class Counter { n = 0; next(): i32 { this.n++; return this.n; } }";

function translate(secondLine) {
  const file = join(folder, "filter.ts");
  writeFileSync(file, `${PRELUDE}\n${secondLine}\n`);
  return compile([file], folder, "Measured");
}

const inFunction = (code) => `function f(i: i32, x: f32, a: Float32Array, c: Counter): void { ${code} }`;

test.each([
  ["i = x;", "toInt"],
  ["let sum = 0; sum += x;", ": f32"],
  ["a[x] = 1;", "toInt"],
  ["if (i) return;", "comparison"],
  ["x = Math.log(x);", "dsp/math.ts"],
  ["x = Math.PI;", "dsp/math.ts"],
  ["x = x ** 2;", "multiply"],
  ["x = x % 2;", "toInt"],
  ["if (i == 1) return;", "==="],
  ["a[i++] = 1;", "statement of its own"],
  ["x = a[0] = 1;", "statement of its own"],
  ["const b = new Float32Array(4);", "constructor"],
  ["const b = [1, 2];", "typed arrays"],
  ['const s = "text";', "numbers"],
  ["const g = () => 1;", "top-level functions"],
  ["for (const v of a) x += v;", "counting `for`"],
  ["switch (i) {}", "`if`"],
  ["var j = 0;", "`let`"],
  ["i = a.length;", "count"],
  ["a.sort();", "loop"],
  ["a.fill(0);", "pass them all"],
  ["TABLE[0] = 1;", "field"],
  ["i = c.next() - c.next();", "`const` first"],
  ["c.n += c.next();", "`const` first"],
  ["if (isSound(a)) return;", "object that holds"],
  ["if (isSound()) return;", "object that holds"],
  ["i = multiplyQ16(i, x);", "toInt"],
  ["a = tabulate(Float32Array, 2, f);", "top-level `const`"],
  ["i = TABLE[2];", "under 2"],
  ["a[c.n] = c.next();", "`const` first"],
  ["let y: f32; x = y;", "assign it first"],
  ["let y: f32; if (i > 0) y = 1; x = y;", "assign it first"],
  ["let y: f32; while (i > 0) y = 1; y += 1;", "assign it first"],
  ["let y: f32; for (;;) { if (i > 0) break; y = 1; } x = y;", "assign it first"],
  ["if (i > 0) { const x = x + 1; }", "rename"],
  ["if (i > 0) { a[0] = x; const x = 1; }", "rename"],
  ["const i = 1;", "declared twice"],
  ["const long_ = 1;", "not free"],
  ["const Math = 1;", "not free"],
  ["if (c < c) return;", "needs numbers"],
  ["x = a?.[0];", "outside the subset"],
  ["a.fill(0, 0, -1);", "from the start"],
  ["(TABLE)[0] = 1;", "read-only"],
  ["console.log(i);", "import it from a core file"],
])("refuses the statement %s", (code, advice) => {
  expect(() => translate(inFunction(code))).toThrow(/filter\.ts:2: .+; /);
  expect(() => translate(inFunction(code))).toThrow(advice);
});

test.each([
  ["let state = 0;", "fields"],
  ["const BUFFER = new Float32Array(8);", "field"],
  ["const WIDE = new Int8Array([200]);", "wider"],
  ["const HUGE = 1 / 0;", "finite"],
  ["function f(x: number): void {}", "i32, f32"],
  ["function f(x: f32) {}", "annotate"],
  ["function f(x: f32 = 1): void {}", "always pass"],
  ["async function f(): void {}", "plain function"],
  ["class B extends Counter {}", "field"],
  ["class B { get n(): i32 { return 1; } }", "plain method"],
  ["class B { static n = 1; }", "plain function"],
  ['import { readFileSync } from "node:fs";', "core-file"],
  ["const T = tabulate(Int8Array, 200, f); function f(i: i32): i32 { return i; }", "`f(128)` is 128"],
  ["const T = tabulate(Float32Array, 2, f); function f(i: i32): f32 { return 1 / i; }", "Infinity"],
  ["const T = tabulate(Int8Array, 2, f); function f(i: i32): f32 { return i; }", "round()"],
  ["const T = tabulate(Int8Array, 0, f); function f(i: i32): i32 { return i; }", "from 1 to"],
  ["const T = tabulate(Int8Array, 2, f); function f(i: i32): i32 { return T[i]; }", "declare it above"],
  ["const T = tabulate(Int8Array, 2, (i) => i);", "top-level function"],
  ["const T = tabulate(Array, 2);", "tabulate(Int16Array"],
  ["interface I { n?: i32 }", "plain method"],
  ["interface I { n: f32 } class B implements I { n = 0; }", "same types"],
  ["interface I { f(x: f32): void } class B implements I { f(x: i32): void {} }", "same types"],
  ["interface I { n: i32 } class B implements I { readonly n = 0; }", "both or neither"],
  ["class B implements I { n = 0; } interface I { n: i32 }", "declared above"],
  ["class B implements Counter { n = 0; }", "one core interface"],
  ["interface I { n: i32 } class B { i: I = new Counter(); }", "Counter where I"],
  [
    "interface I { f(): i32 } class B implements I { n = 0; f(): i32 { this.n++; return 1; } } function g(i: I): i32 { return i.f() - i.f(); }",
    "`const` first",
  ],
  ["class B { readonly n = 0; f(): void { this.n = 1; } }", "read-only"],
  ["class B { a = new Array<f32>(2); }", "typed array"],
  ["function f(a: Counter[]): void { a[0] = a[1]; }", "owner's constructor"],
  [
    "class B { a = new Array<Counter>(2); constructor(c: Counter) { this.a[0] = c; this.a[1] = new Counter(); } }",
    "two arrays",
  ],
  [
    "class B { cur = new Int8Array(1); swap(): i32 { this.cur = TABLE; return 1; } f(): void { this.cur[0] = this.swap(); } }",
    "`const` first",
  ],
  [
    "class B { c = new Counter(); g(c: Counter): i32 { this.c = c; return 1; } f(c: Counter): void { this.c.n = this.g(c); } }",
    "`const` first",
  ],
  ["class B { n!: i32; }", "drop the mark"],
  ["class B { n?: i32; }", "drop the mark"],
  ["class B { n: i32; }", "without a value"],
  ["class B { n: i32; constructor(i: i32) { if (i > 0) this.n = 1; } }", "without a value"],
  ["class B { n: i32; constructor() { this.n += 1; } }", "assign it first"],
  ["class B { a: i32 = this.b; b: i32 = 1; }", "assign it first"],
  ["class B { n: i32; constructor() { this.n = this.f(); } f(): i32 { return this.n; } }", "assign it first"],
  [
    "class B { n: i32; constructor() { this.n = f(this); } } function f(b: B): i32 { return b.n; }",
    "every field first",
  ],
  ["class B { t = TABLE; constructor(TABLE: Int8Array) {} }", "rename"],
  ["class B { n = 0; n(): void {} }", "declared twice"],
  ["function f(i: i32): i32 { if (i > 0) return 1; }", "every path"],
  ['import { a } from "./absent.ts";', "no file `./absent.ts`"],
  [`import { scratchBits } from "${INTRINSICS}";`, "does not export `scratchBits`"],
  ["class Measured { a = new Int8Array(1); b = new Int8Array(this.a[0]); }", "what this array holds"],
  [
    "class Measured { n = 1; a: Int8Array; constructor() { this.grow(); this.a = new Int8Array(this.n); } grow(): void { this.n++; } }",
    "which `grow` sets",
  ],
  [
    "class Measured { a: Int8Array; constructor(c: Counter) { const n = c.next(); this.a = new Int8Array(n); } }",
    "which changes state",
  ],
  [
    "class Measured { a: Int8Array; constructor(n: Int8Array) { n[0] = 1; this.a = new Int8Array(n[0]); } }",
    "which changes",
  ],
  [
    "class Measured { a: Int8Array; constructor(n: Int8Array) { this.a = new Int8Array(n === TABLE ? 1 : 2); } }",
    "beforehand",
  ],
  ["enum E { A }", "`const`"],
])("refuses the declaration %s", (code, advice) => {
  expect(() => translate(code)).toThrow(/filter\.ts:2: .+; /);
  expect(() => translate(code)).toThrow(advice);
});

test.each([
  "function f(i: i32): i32 { let y: i32; if (i > 0) y = 1; else return 0; return y; }",
  "function f(i: i32): i32 { let y: i32; while (true) { y = i; if (y > 0) break; } return y; }",
  "function f(i: i32): i32 { if (i > 0) { const i = 2; return i; } return i; }",
  "class B { readonly a = new Int8Array(1); f(c: Counter): void { this.a[0] = c.next(); } }",
  "class B { a = 1; b: i32; constructor() { this.b = this.f(); } f(): i32 { return this.a; } }",
])("accepts %s", (code) => {
  expect(() => translate(code)).not.toThrow();
});

test("keeps the source's names and comments in the C, and rounds each float operation in the JavaScript", () => {
  const { c, js } = translate(
    "/** Halves. */\nfunction scaled(level: f32, gain: f32): f32 { return level * gain + 0.5; }",
  );
  expect(c).toContain(
    "/** Halves. */\nVX_FUNCTION float vx_scaled(float level, float gain) {\n  return level * gain + 0.5f;",
  );
  expect([...js.values()][0]).toContain("Math.fround(Math.fround(level * gain) + 0.5)");
});

test("asks the C compiler to inline a function that is tagged so, and no other", () => {
  const { c } = translate(
    "/** @inline */\nfunction twice(x: i32): i32 { return 2 * x; }\nfunction half(x: i32): i32 { return x >> 1; }",
  );
  expect(c).toContain("VX_FUNCTION VX_ALWAYS_INLINE int32_t vx_twice(int32_t x) {");
  expect(c).toContain("VX_FUNCTION int32_t vx_half(int32_t x) {");
});

test("asks it to unroll the loops of a function that is tagged so, and of no other", () => {
  const body = "(x: Int32Array): void { for (let i = 0; i < 9; i++) x[i] = i; }";
  const { c } = translate(`/** @unroll */\nfunction quick${body}\nfunction small${body}`);
  expect(c).toMatch(/vx_quick\(.*\{\n\s*VX_UNROLL for /);
  expect(c).toMatch(/vx_small\(.*\{\n\s*for /);
});

test("asks it never to inline one that is tagged so", () => {
  const { c } = translate("/** @noinline */\nfunction twice(x: i32): i32 { return 2 * x; }");
  expect(c).toContain("VX_FUNCTION VX_OUT_OF_LINE int32_t vx_twice(int32_t x) {");
});
