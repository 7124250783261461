// What each operator and conversion means, written side by side for C and JavaScript.
import type ts from "typescript";
import { quote, refuse } from "./refusal.ts";
import { constantValue, isClass, isNumber, type Type, typeName, type Value } from "./types.ts";

const COMPARISONS = new Set(["<", "<=", ">", ">=", "===", "!=="]);
const WRAPPING: Record<string, string> = { "+": "VX_ADD", "-": "VX_SUB", "*": "VX_MUL" };

/** Whether C text can stand as an operand without brackets. */
function isTight(c: string): boolean {
  let bare = c;
  while (/[([][^()[\]]*[)\]]/.test(bare)) bare = bare.replace(/[([][^()[\]]*[)\]]/g, "");
  return !/\s|^-/.test(bare);
}

export const bracket = (c: string): string => (isTight(c) ? c : `(${c})`);

/** Builds a number, working it out now if its operands are all constant. */
export function numeric(node: ts.Node, type: "i32" | "f32", c: string, js: string, operands: Value[]): Value {
  if (operands.some((operand) => operand.constant === undefined)) return { type, c, js };
  const value = new Function(`return ${js}`)() as number;
  if (!Number.isFinite(value)) refuse(node, `${quote(node)} is not finite`, "use a large finite constant");
  return constantValue(value, type, c);
}

/** Checks that a value may stand where `type` is wanted, and widens an i32 to an f32. */
export function convert(node: ts.Node, value: Value, type: Type): Value {
  if (value.type === type || (value.type === "null" && typeof type === "object")) return value;
  if (isClass(value.type) && value.type.shape === type)
    return { type, c: `((${value.type.shape.cName} *)${bracket(value.c)})`, js: value.js };
  if (value.type === "i32" && type === "f32") {
    if (/^-?\d+$/.test(value.c)) return constantValue(Math.fround(Number(value.c)), "f32");
    return numeric(node, "f32", `(float)${bracket(value.c)}`, `Math.fround(${value.js})`, [value]);
  }
  const advice =
    value.type === "f32" && type === "i32"
      ? "convert it with toInt() or round(), or declare the target `: f32`"
      : type === "boolean"
        ? "write a comparison, such as `!== 0` or `!== null`"
        : "give both the same type";
  refuse(node, `${quote(node)} is ${typeName(value.type)} where ${typeName(type)} is needed`, advice);
}

/** Brings two values to one type. */
export function unify(node: ts.Node, left: Value, right: Value): [Value, Value] {
  const [leftShape, rightShape] = [left, right].map(({ type }) => (isClass(type) && type.shape) || type);
  if (left.type !== right.type && leftShape === rightShape)
    return [convert(node, left, leftShape), convert(node, right, leftShape)];
  const type = left.type === "null" || (left.type === "i32" && right.type === "f32") ? right.type : left.type;
  return [convert(node, left, type), convert(node, right, type)];
}

/** `plain` says that an integer result is an index or a loop counter, which cannot overflow. */
export function binary(node: ts.Node, operator: string, left: Value, right: Value, plain: boolean): Value {
  if (operator === "&&" || operator === "||") {
    const [a, b] = [left, right].map((value) => convert(node, value, "boolean"));
    return { type: "boolean", c: `${a.c} ${operator} ${b.c}`, js: `(${a.js} ${operator} ${b.js})` };
  }
  if (COMPARISONS.has(operator)) {
    const [a, b] = unify(node, left, right);
    if (!isNumber(a.type) && !operator.endsWith("=="))
      refuse(node, `\`${operator}\` needs numbers`, "compare anything else with `===`");
    const [aC, bC] = [a, b].map(({ type, c }) => (type === "boolean" ? bracket(c) : c));
    return {
      type: "boolean",
      c: `${aC} ${operator.slice(0, 2)} ${bC}`,
      js: `(${a.js} ${operator} ${b.js})`,
    };
  }
  if (!["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"].includes(operator)) {
    refuse(node, `the operator \`${operator}\` is outside the subset`, adviceForOperator(operator));
  }
  if (!isNumber(left.type) || !isNumber(right.type)) {
    refuse(node, `\`${operator}\` needs numbers`, "turn a boolean into one with `flag ? 1 : 0`");
  }
  if (operator === "/" || (operator in WRAPPING && (left.type === "f32" || right.type === "f32"))) {
    const [a, b] = [left, right].map((value) => convert(node, value, "f32"));
    return numeric(node, "f32", `${a.c} ${operator} ${b.c}`, `Math.fround(${a.js} ${operator} ${b.js})`, [
      a,
      b,
    ]);
  }
  const [a, b] = [left, right].map((value) => convert(node, value, "i32"));
  const js = operator === "*" ? `Math.imul(${a.js}, ${b.js})` : `((${a.js} ${operator} ${b.js}) | 0)`;
  return numeric(node, "i32", integerC(operator, a, b, plain), js, [a, b]);
}

function integerC(operator: string, a: Value, b: Value, plain: boolean): string {
  const infix = `${a.c} ${operator} ${b.c}`;
  const known = b.constant ?? -1;
  if (operator in WRAPPING) return plain ? infix : `${WRAPPING[operator]}(${a.c}, ${b.c})`;
  if (operator === "%") return known > 0 ? infix : `vx_remainder(${a.c}, ${b.c})`;
  if (operator === "<<") return `VX_SHL(${a.c}, ${b.c})`;
  if (operator === ">>>") return `VX_SHR(${a.c}, ${b.c})`;
  if (operator === ">>" && (known < 0 || known > 31)) return `${bracket(a.c)} >> (${bracket(b.c)} & 31)`;
  return `${bracket(a.c)} ${operator} ${bracket(b.c)}`;
}

function adviceForOperator(operator: string): string {
  if (operator === "==" || operator === "!=") return `write \`${operator}=\``;
  if (operator === "**") return "multiply, or use exp2() and log2()";
  return operator.endsWith("=") ? "make the assignment a statement of its own" : "write it out with `if`";
}

export function unary(node: ts.Node, operator: string, operand: Value): Value {
  const c = bracket(operand.c);
  if (operator === "!")
    return { type: "boolean", c: `!${c}`, js: `!${convert(node, operand, "boolean").js}` };
  if (operator === "~")
    return numeric(node, "i32", `~${c}`, `(~${convert(node, operand, "i32").js})`, [operand]);
  if (operator !== "-") refuse(node, `${quote(node)} is used as a value`, "make it a statement of its own");
  if (operand.type === "f32") return numeric(node, "f32", `-${c}`, `(-${operand.js})`, [operand]);
  const safe = (convert(node, operand, "i32").constant ?? -1) >= 0;
  return numeric(node, "i32", safe ? `-${c}` : `VX_SUB(0, ${operand.c})`, `(-${operand.js} | 0)`, [operand]);
}

/** `multiplyQ16` written out in JavaScript, where naming its operands twice costs nothing. */
export function inlineMultiplyQ16([a, b]: Value[]): string | undefined {
  if (![a, b].every(({ js }) => /^\w+$|^\(-\d+\)$/.test(js))) return undefined;
  const short = `(${b.js} << 16) >> 16`;
  return `((Math.imul(${a.js} >> 16, ${short}) + (Math.imul(${a.js} & 65535, ${short}) >> 16)) | 0)`;
}

/** The members of `Math` whose results are the same everywhere. */
export function mathCall(node: ts.Node, name: string, args: Value[]): Value {
  if (args.every((arg) => isNumber(arg.type))) {
    const [x] = args;
    if (name === "sqrt" && args.length === 1) {
      const { c, js } = convert(node, x, "f32");
      return numeric(node, "f32", `VX_SQRT(${c})`, `Math.fround(Math.sqrt(${js}))`, args);
    }
    if (name === "abs" && args.length === 1) {
      return x.type === "f32"
        ? numeric(node, "f32", `VX_FABS(${x.c})`, `Math.abs(${x.js})`, args)
        : numeric(node, "i32", `vx_abs_i32(${x.c})`, `(Math.abs(${x.js}) | 0)`, args);
    }
    if ((name === "min" || name === "max") && args.length >= 2) {
      return args.reduce((left, right) => {
        const [a, b] = unify(node, left, right);
        const c = `vx_${name}_${typeName(a.type)}(${a.c}, ${b.c})`;
        // JavaScript's own treat NaN and −0 in ways that cost several instructions in C.
        if (a.type === "f32") return { type: "f32", c, js: `$${name}(${a.js}, ${b.js})` };
        return numeric(node, "i32", c, `Math.${name}(${a.js}, ${b.js})`, [a, b]);
      });
    }
  }
  refuse(
    node,
    `${quote(node)} is outside the subset`,
    "use Math.abs, min, max or sqrt on numbers, toInt(), or a function of dsp/math.ts",
  );
}
