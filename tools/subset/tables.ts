// Translates constant tables: those whose values are listed, and those that `tabulate` works out now.
import ts from "typescript";
import * as intrinsics from "../../device/core/intrinsics.ts";
import { defineFunction } from "./callables.ts";
import { typed } from "./expressions.ts";
import { JS_PRELUDE } from "./prelude.ts";
import { quote, refuse } from "./refusal.ts";
import type { Scope } from "./scope.ts";
import { ARRAY_TYPES, type ArrayType, type Callable, cLiteral, isNumber } from "./types.ts";

export interface Table {
  readonly type: ArrayType;
  readonly elements: number[];
}

type Runnable = (...args: unknown[]) => unknown;

const ROW_LENGTH = 16;
/** More than a board's flash could hold. */
const MAX_LENGTH = 1 << 20;

const storageOf = (type: ArrayType): Int8ArrayConstructor => globalThis[type.name as "Int8Array"];
const fits = (type: ArrayType, value: number): boolean =>
  Number.isFinite(value) && storageOf(type).of(value)[0] === value;

/** The table that a top-level constant's initialiser makes, if it makes one. */
export function tableMadeBy(node: ts.Expression, scope: Scope): Table | undefined {
  if (ts.isNewExpression(node)) {
    const type = ARRAY_TYPES.get(node.expression.getText());
    return type && listed(node, type, scope);
  }
  if (!ts.isCallExpression(node)) return undefined;
  const binding = scope.find(node.expression.getText());
  return binding?.kind === "special" && binding.name === "tabulate" ? tabulated(node, scope) : undefined;
}

function listed(node: ts.NewExpression, type: ArrayType, scope: Scope): Table {
  const [list] = node.arguments ?? [];
  if (!list || !ts.isArrayLiteralExpression(list) || list.elements.length === 0) {
    refuse(node, "a table needs its values", "list them in `[…]`, use tabulate(), or make the array a field");
  }
  const elements = list.elements.map((item) => {
    const { constant } = typed(item, scope, type.element);
    if (constant === undefined || !fits(type, constant)) {
      refuse(item, `${quote(item)} is no constant that fits the table`, "use a wider table, or fill a field");
    }
    return constant;
  });
  return { type, elements };
}

function tabulated(node: ts.CallExpression, scope: Scope): Table {
  const [kind, count, source] = node.arguments;
  const type = node.arguments.length === 3 ? ARRAY_TYPES.get(kind.getText()) : undefined;
  if (!type) refuse(node, `${quote(node)} is no table`, "write `tabulate(Int16Array, count, valueAt)`");
  const length = typed(count, scope, "i32").constant ?? 0;
  if (length < 1 || length > MAX_LENGTH)
    refuse(count, `${quote(count)} is no length for a table`, `use a constant from 1 to ${MAX_LENGTH}`);
  const binding = ts.isIdentifier(source) ? scope.lookUp(source) : undefined;
  const callable = binding?.kind === "function" ? binding.callable : undefined;
  const [index, extra] = callable?.parameters ?? [];
  if (!callable || index?.type !== "i32" || extra || !isNumber(callable.result))
    refuse(
      source,
      `${quote(source)} cannot fill a table`,
      "name a top-level function from one i32 to a number",
    );
  if (callable.result === "f32" && type.element === "i32")
    refuse(source, `${quote(source)} gives f32 where i32 is needed`, "convert it with toInt() or round()");
  const valueAt = runnable(callable);
  const elements = Array.from({ length }, (_, i) => {
    const given = valueAt(i) as number;
    const value = type.element === "f32" ? Math.fround(given) : given;
    if (!fits(type, value))
      refuse(
        node,
        `\`${callable.name}(${i})\` is ${value}, which does not fit`,
        "limit it, or use a wider table",
      );
    return value;
  });
  return { type, elements };
}

/** A top-level function's generated JavaScript, ready to call. What it calls is translated when first needed. */
function runnable({ name, source, ...rest }: Callable): Runnable {
  if (!source) return intrinsics[name as keyof typeof intrinsics] as Runnable;
  const js = defineFunction(source.node, { name, ...rest }, source.scope).js.join("\n");
  const reach = new Map<string, unknown>();
  for (const word of new Set(js.match(/\w+/g))) {
    const binding = source.scope.find(word);
    if (binding?.kind === "table")
      reach.set(word, storageOf(binding.value.type as ArrayType).from(binding.elements));
    if (binding?.kind !== "function") continue;
    let callee: Runnable | undefined;
    reach.set(word, (...args: unknown[]) => (callee ??= runnable(binding.callable))(...args));
  }
  return new Function(...reach.keys(), `${JS_PRELUDE.join("\n")}\nreturn ${js}`)(
    ...reach.values(),
  ) as Runnable;
}

export function defineTable({ type, elements }: Table, cName: string): { c: string[]; js: string } {
  const rows: string[] = [];
  for (let i = 0; i < elements.length; i += ROW_LENGTH) {
    const row = elements.slice(i, i + ROW_LENGTH).map((value) => cLiteral(value, type.element));
    rows.push(`  ${row.join(", ")},`);
  }
  const values = elements.map((value) => (Object.is(value, -0) ? "-0" : value));
  return {
    c: [`VX_TABLE ${type.cElement} ${cName}[${elements.length}] = {`, ...rows, "};"],
    js: `/* @__PURE__ */ new ${type.name}([${values.join(",")}])`,
  };
}
