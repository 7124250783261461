// Writes expressions as WebAssembly text. The translation to C has already checked them, and found their types.
import ts from "typescript";
import { bindings, meanings, values } from "../meanings.ts";
import { isAssignment, isThis } from "../syntax.ts";
import { type ArrayType, type Callable, isClass, type ListType, type Type } from "../types.ts";
import { type Frame, SELF } from "./frame.ts";
import {
  constant,
  element,
  elementBytes,
  FIRST_ADDRESS,
  lengthOf,
  load,
  machineType,
  type Place,
  slot,
  store,
  WORD_BYTES,
} from "./memory.ts";
import { binary, INTRINSICS, mathCall, type Operand, unary, widened } from "./operators.ts";
import { soundness } from "./soundness.ts";

export function typeOf(node: ts.Expression): Type {
  const binding = bindings.get(node);
  return binding && "value" in binding ? binding.value.type : values.get(node)!.type;
}

export const operand = (node: ts.Expression, frame: Frame): Operand => ({
  code: expression(node, frame),
  type: typeOf(node),
});

export const typed = (node: ts.Expression, frame: Frame, type: Type): string =>
  widened(operand(node, frame), type);

export function expression(node: ts.Expression, frame: Frame): string {
  const known = values.get(node)?.constant;
  if (known !== undefined) return constant(known, typeOf(node));
  if (ts.isIdentifier(node)) return identifier(node, frame);
  if (ts.isNonNullExpression(node) || ts.isParenthesizedExpression(node))
    return expression(node.expression, frame);
  if (ts.isPropertyAccessExpression(node) && !meanings.has(node))
    return lengthOf(expression(node.expression, frame));
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    return load(placeOf(node, frame));
  if (ts.isPrefixUnaryExpression(node))
    return unary(ts.tokenToString(node.operator)!, operand(node.operand, frame));
  if (ts.isBinaryExpression(node))
    return binary(node.operatorToken.getText(), operand(node.left, frame), operand(node.right, frame));
  if (ts.isConditionalExpression(node)) {
    const type = typeOf(node);
    const [yes, no] = [node.whenTrue, node.whenFalse].map((side) => typed(side, frame, type));
    return `(if (result ${machineType(type)}) ${expression(node.condition, frame)} (then ${yes}) (else ${no}))`;
  }
  if (ts.isCallExpression(node)) return call(node, frame);
  if (ts.isNewExpression(node)) return kept(node, allocation(node, frame), frame);
  return isThis(node) ? SELF : constant(node.kind === ts.SyntaxKind.TrueKeyword ? 1 : 0);
}

function identifier(node: ts.Identifier, frame: Frame): string {
  const binding = bindings.get(node)!;
  if (binding.kind === "table")
    return constant(frame.needs.tables.addressOf(binding.elements, typeOf(node) as ArrayType));
  return `(local.get ${localOf(node, frame)})`;
}

export function localOf(node: ts.Identifier, frame: Frame): string {
  return frame.nameOf((bindings.get(node) as { declaration: ts.Node }).declaration);
}

/** Of a field or an element. */
export function placeOf(node: ts.PropertyAccessExpression | ts.ElementAccessExpression, frame: Frame): Place {
  const holder = expression(node.expression, frame);
  const meaning = meanings.get(node);
  if (meaning?.kind === "field") return slot(holder, meaning.owner, meaning.name, meaning.type);
  const type = typeOf(node.expression) as ArrayType | ListType;
  const index = (node as ts.ElementAccessExpression).argumentExpression;
  // Neighbours such as x[a + 1] and x[a + 2] then share one address.
  if (ts.isBinaryExpression(index) && index.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    const skipped = values.get(index.right)!.constant ?? -1;
    if (skipped >= 0 && skipped * WORD_BYTES < FIRST_ADDRESS)
      return element(holder, type, expression(index.left, frame), skipped);
  }
  return element(holder, type, expression(index, frame));
}

const argumentsFor = (node: ts.CallExpression | ts.NewExpression, callee: Callable, frame: Frame): string[] =>
  callee.parameters.map(({ type }, i) => typed(node.arguments![i], frame, type));

export function callTo(callee: Callable, args: string[], frame: Pick<Frame, "needs">): string {
  frame.needs.callables.add(callee);
  return `(call $${callee.cName} ${args.join(" ")})`;
}

function call(node: ts.CallExpression, frame: Frame): string {
  const meaning = meanings.get(node);
  const target = node.expression as ts.PropertyAccessExpression;
  if (meaning?.kind === "call") {
    const { callee } = meaning;
    const args = argumentsFor(node, callee, frame);
    if (callee.intrinsic) return INTRINSICS[callee.name](args, frame);
    return callTo(callee, callee.receiver ? [expression(target.expression, frame), ...args] : args, frame);
  }
  const args = node.arguments.map((arg) => operand(arg, frame));
  if (meaning) return soundness(args[0], frame.needs);
  if (target.expression.getText() === "Math") return mathCall(target.name.text, args, frame);
  const type = typeOf(target.expression) as ArrayType;
  const array = expression(target.expression, frame);
  const [first, from, to] = args;
  const filling = target.name.text === "fill";
  const code =
    filling && type.element === "f32" ? INTRINSICS.floatToBits([widened(first, "f32")], frame) : first.code;
  return `(call $vx_${target.name.text} ${array} ${constant(elementBytes(type))} ${code} ${from.code} ${to.code})`;
}

function allocation(node: ts.NewExpression, frame: Frame): string {
  const { type } = meanings.get(node) as { type: Type };
  if (isClass(type)) return callTo(type.create!, argumentsFor(node, type.create!, frame), frame);
  const bytes = elementBytes(type as ArrayType | ListType);
  return `(call $vx_alloc_array ${expression(node.arguments![0], frame)} ${constant(bytes)})`;
}

/** Also stores a new value in its field's hidden twin, if the field has one. */
function kept(node: ts.NewExpression, code: string, frame: Frame): string {
  const setter = ts.findAncestor(node, (above) => ts.isPropertyDeclaration(above) || isAssignment(above));
  const target = setter && isAssignment(setter) ? setter.left : setter;
  const field =
    target && (ts.isPropertyDeclaration(target) || ts.isPropertyAccessExpression(target))
      ? target.name.getText()
      : "";
  const twin = frame.owner!.owned.get(field);
  if (!twin || twin === field) return code;
  const [first, again] = frame.kept(code, "i32");
  return `(block (result i32) ${store(slot(SELF, frame.owner!, twin, "i32"), first)} ${again})`;
}
