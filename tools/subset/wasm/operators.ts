// The instructions for each operator and built-in function. They must mean what ../operators.ts says.
import type { Type } from "../types.ts";
import type { Frame } from "./frame.ts";
import { constant, machineType } from "./memory.ts";

export interface Operand {
  readonly code: string;
  readonly type: Type;
}

// prettier-ignore
const INTEGER: Record<string, string> = {
  "+": "add", "-": "sub", "*": "mul", "&": "and", "|": "or", "^": "xor", "<<": "shl", ">>": "shr_s", ">>>": "shr_u",
  "<": "lt_s", "<=": "le_s", ">": "gt_s", ">=": "ge_s", "===": "eq", "!==": "ne",
};

export const widened = ({ code, type }: Operand, wanted: Type): string =>
  type === "i32" && wanted === "f32" ? `(f32.convert_i32_s ${code})` : code;

export function binary(operator: string, left: Operand, right: Operand): string {
  if (operator === "&&") return `(if (result i32) ${left.code} (then ${right.code}) (else ${constant(0)}))`;
  if (operator === "||") return `(if (result i32) ${left.code} (then ${constant(1)}) (else ${right.code}))`;
  if (operator === "%") return `(call $vx_remainder ${left.code} ${right.code})`;
  if (operator !== "/" && left.type !== "f32" && right.type !== "f32")
    return `(i32.${INTEGER[operator]} ${left.code} ${right.code})`;
  const name = operator === "/" ? "div" : INTEGER[operator].replace("_s", "");
  return `(f32.${name} ${widened(left, "f32")} ${widened(right, "f32")})`;
}

export function unary(operator: string, { code, type }: Operand): string {
  if (operator === "!") return `(i32.eqz ${code})`;
  if (operator === "~") return `(i32.xor ${code} ${constant(-1)})`;
  return type === "f32" ? `(f32.neg ${code})` : `(i32.sub ${constant(0)} ${code})`;
}

/** WebAssembly's own minimum and maximum treat NaN and −0 otherwise. */
function extreme(operator: "<" | ">", left: Operand, right: Operand, frame: Frame): Operand {
  const type = left.type === "f32" ? "f32" : machineType(right.type);
  const [[a, aAgain], [b, bAgain]] = [left, right].map((side) => frame.kept(widened(side, type), type));
  return {
    type,
    code: `(select ${a} ${b} ${binary(operator, { type, code: aAgain }, { type, code: bAgain })})`,
  };
}

export function mathCall(name: string, args: Operand[], frame: Frame): string {
  const [x] = args;
  if (name === "min" || name === "max")
    return args.reduce((left, right) => extreme(name === "min" ? "<" : ">", left, right, frame)).code;
  if (name === "sqrt" || x.type === "f32") return `(f32.${name} ${widened(x, "f32")})`;
  const [first, again] = frame.kept(x.code, "i32");
  return extreme(">", { ...x, code: first }, { ...x, code: unary("-", { ...x, code: again }) }, frame).code;
}

/** The functions of device/core/intrinsics.ts. */
export const INTRINSICS: Record<string, (args: string[], frame: Frame) => string> = {
  floatToBits: ([x]) => `(i32.reinterpret_f32 ${x})`,
  bitsToFloat: ([bits]) => `(f32.reinterpret_i32 ${bits})`,
  quotient: ([a, b]) => `(call $vx_quotient ${a} ${b})`,
  multiplyQ16([a, b]) {
    const product = `(i64.mul (i64.extend_i32_s ${a}) (i64.extend_i32_s (i32.extend16_s ${b})))`;
    return `(i32.wrap_i64 (i64.shr_s ${product} (i64.const 16)))`;
  },
  toInt([x], frame) {
    const [first, again] = frame.kept(x, "f32");
    const fits = `(f32.lt (f32.abs ${again}) ${constant(2 ** 31, "f32")})`;
    return `(select (i32.trunc_sat_f32_s ${first}) ${constant(0)} ${fits})`;
  },
};
