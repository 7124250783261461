// Translates expressions, inferring each one's type from the syntax: to TypeScript, i32 and f32 are alike.
import ts from "typescript";
import { isCounted, jsRoom } from "./layout.ts";
import { meanings, values } from "./meanings.ts";
import { binary, bracket, convert, inlineMultiplyQ16, mathCall, unary, unify } from "./operators.ts";
import { quote, refuse } from "./refusal.ts";
import type { Scope } from "./scope.ts";
import { soundness } from "./soundness.ts";
import { isThis, outcomes } from "./syntax.ts";
import {
  ARRAY_TYPES,
  type ArrayType,
  type Callable,
  cField,
  constantValue,
  isArray,
  isClass,
  isList,
  isObject,
  listOf,
  type ListType,
  type Type,
  type Value,
} from "./types.ts";

/** Where an expression stands. */
export interface Position {
  /** Nothing else is evaluated in an open order with it, so it may change state. */
  readonly alone?: boolean;
  /** It is an index or a loop counter, so its integer arithmetic cannot overflow. */
  readonly plain?: boolean;
  /** It initialises a field in a constructor, so it may be `new`. */
  readonly allocates?: boolean;
  /** The field that it initialises. */
  readonly field?: string;
}

export function expression(node: ts.Expression, scope: Scope, position: Position = {}): Value {
  const value = translate(node, scope, position);
  values.set(node, value);
  return value;
}

function translate(node: ts.Expression, scope: Scope, position: Position): Value {
  if (ts.isNumericLiteral(node)) return literal(node);
  if (ts.isIdentifier(node)) return identifier(node, scope);
  if (ts.isNonNullExpression(node)) return expression(node.expression, scope, position);
  if (ts.isParenthesizedExpression(node)) {
    const inner = expression(node.expression, scope, position);
    return { ...inner, c: `(${inner.c})` };
  }
  if (ts.isPropertyAccessExpression(node) && !node.questionDotToken) return property(node, scope);
  if (ts.isElementAccessExpression(node) && !node.questionDotToken) return element(node, scope);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const operand = expression(node.operand, scope, { alone: position.alone });
    return unary(node, ts.tokenToString(node.operator)!, operand);
  }
  if (ts.isBinaryExpression(node)) return binaryExpression(node, scope, position);
  if (ts.isConditionalExpression(node)) {
    const test = typed(node.condition, scope, "boolean", { alone: position.alone });
    const [a, b] = unify(
      node,
      expression(node.whenTrue, scope, position),
      expression(node.whenFalse, scope, position),
    );
    return { type: a.type, c: `${test.c} ? ${a.c} : ${b.c}`, js: `(${test.js} ? ${a.js} : ${b.js})` };
  }
  if (ts.isCallExpression(node) && !node.questionDotToken) return call(node, scope, position);
  if (ts.isNewExpression(node)) return kept(node, allocation(node, scope, position), scope, position);
  if (node.kind === ts.SyntaxKind.TrueKeyword) return { type: "boolean", c: "true", js: "true" };
  if (node.kind === ts.SyntaxKind.FalseKeyword) return { type: "boolean", c: "false", js: "false" };
  if (node.kind === ts.SyntaxKind.NullKeyword) return { type: "null", c: "NULL", js: "null" };
  if (isThis(node) && scope.owner) return { type: scope.owner, c: "self", js: "this" };
  refuse(
    node,
    `${quote(node)} is outside the subset`,
    "use numbers, booleans, top-level functions, and typed arrays or classes made in a constructor",
  );
}

/** Translates an expression that must have the given type. */
export function typed(node: ts.Expression, scope: Scope, type: Type, position?: Position): Value {
  return convert(node, expression(node, scope, position), type);
}

function literal(node: ts.NumericLiteral): Value {
  const text = node.getText();
  const value = Number(node.text);
  if (/^0[xb]/i.test(text) && value < 2 ** 32) return constantValue(value | 0, "i32");
  if (!/[.e]/i.test(text) && value < 2 ** 31) return constantValue(value, "i32");
  if (!Number.isFinite(Math.fround(value)))
    refuse(node, `${text} is too large for an f32`, "stay under 3.4e38");
  return constantValue(Math.fround(value), "f32");
}

function identifier(node: ts.Identifier, scope: Scope): Value {
  const binding = scope.lookUp(node);
  if (!("value" in binding)) refuse(node, `\`${node.text}\` is used as a value`, "call it directly");
  const { value } = binding;
  if (binding.kind === "local") meanings.set(node, { kind: "local", declaration: binding.declaration });
  return binding.kind === "table" && isArray(value.type)
    ? { ...value, c: `(${value.type.cElement} *)${value.c}` }
    : value;
}

/** The constant table that a node names, if it names one. */
export function tableOf(node: ts.Expression, scope: Scope): { value: Value; elements: number[] } | undefined {
  const binding = ts.isIdentifier(node) ? scope.lookUp(node) : undefined;
  return binding?.kind === "table" ? binding : undefined;
}

function property(node: ts.PropertyAccessExpression, scope: Scope): Value {
  const name = node.name.text;
  if (node.expression.getText() === "Math") return mathCall(node, name, []);
  const table = tableOf(node.expression, scope);
  if (table && name === "length") return constantValue(table.elements.length, "i32");
  const object = expression(node.expression, scope);
  if (isList(object.type) && name === "length")
    return { type: "i32", c: `VX_LENGTH(${object.c})`, js: `${object.js}.length` };
  const type = isObject(object.type) ? object.type.fields.get(name) : undefined;
  if (!type || !isObject(object.type)) {
    const advice = name === "length" ? "keep the count in a field or pass it" : "declare it as a field";
    refuse(node, `${quote(node)} is no field of a core class`, advice);
  }
  meanings.set(node, { kind: "field", owner: object.type, name, type });
  return { type, c: `${object.c}->${cField(object.type, name)}`, js: `${object.js}.${name}` };
}

function element(node: ts.ElementAccessExpression, scope: Scope): Value {
  const array = tableOf(node.expression, scope)?.value ?? expression(node.expression, scope);
  if (!isArray(array.type) && !isList(array.type))
    refuse(node, `${quote(node.expression)} is no typed array`, "use `.name` for a field");
  const index = typed(node.argumentExpression, scope, "i32", { plain: true });
  const table = tableOf(node.expression, scope);
  if (isList(array.type)) meanings.set(node, { kind: "item" });
  const type = isList(array.type) ? array.type.item : array.type.element;
  if (table && isArray(array.type) && index.constant !== undefined) {
    const value = table.elements[index.constant];
    if (value === undefined)
      refuse(node, `${quote(node)} lies outside the table`, `use an index under ${table.elements.length}`);
    const known = constantValue(value, array.type.element);
    return { ...known, c: bracket(known.c) };
  }
  return { type, c: `${array.c}[${index.c}]`, js: `${array.js}[${index.js}]` };
}

/** Whether no call can change what a node evaluates to. A `readonly` field counts once the node is translated. */
export function readsNoState(node: ts.Node): boolean {
  const meaning = meanings.get(node);
  const fixed = meaning?.kind === "field" && meaning.owner.fixed.has(meaning.name) && isClass(meaning.owner);
  if ((ts.isPropertyAccessExpression(node) && !fixed) || ts.isElementAccessExpression(node)) return false;
  return !ts.isCallExpression(node) && !ts.forEachChild(node, (child) => !readsNoState(child));
}

function binaryExpression(node: ts.BinaryExpression, scope: Scope, position: Position): Value {
  const operator = node.operatorToken.getText();
  const ordered = operator === "&&" || operator === "||";
  // A mask or a remainder brings any value into range, so its operand may well overflow.
  const plain = position.plain === true && "+-*".includes(operator);
  const operand = (side: ts.Expression, other: ts.Expression): Value =>
    expression(side, scope, { plain, alone: position.alone && (ordered || readsNoState(other)) });
  const [left, right] = [operand(node.left, node.right), operand(node.right, node.left)];
  if (typeof left.type === "object" && typeof right.type === "object") meanings.set(node, { kind: "opaque" });
  return binary(node, operator, left, right, plain);
}

function argumentsFor(node: ts.CallExpression | ts.NewExpression, types: Type[], scope: Scope): Value[] {
  const args = node.arguments ?? [];
  if (args.length !== types.length)
    refuse(node, `${quote(node)} takes ${types.length} arguments`, "pass them all");
  return types.map((type, i) => typed(args[i], scope, type));
}

const parameterTypes = (callable: Callable): Type[] => callable.parameters.map(({ type }) => type);
const list = (items: Value[], language: "c" | "js"): string => items.map((item) => item[language]).join(", ");

function call(node: ts.CallExpression, scope: Scope, position: Position): Value {
  const target = node.expression;
  let callee: Callable | undefined;
  let receiver: Value[] = [];
  let js = target.getText();
  if (ts.isIdentifier(target)) {
    const binding = scope.lookUp(target);
    if (binding.kind === "special") return specialCall(node, binding.name, scope);
    if (binding.kind === "function") callee = binding.callable;
  } else if (ts.isPropertyAccessExpression(target) && !target.questionDotToken) {
    const name = target.name.text;
    if (target.expression.getText() === "Math") {
      return mathCall(
        node,
        name,
        node.arguments.map((arg) => expression(arg, scope)),
      );
    }
    const object = expression(target.expression, scope);
    if (isArray(object.type)) return arrayMethod(node, target, object, scope);
    if (isObject(object.type)) callee = object.type.methods.get(name);
    receiver = [object];
    js = `${object.js}.${name}`;
  }
  if (!callee)
    refuse(node, `${quote(target)} is no function of the core`, "call a top-level function or a method");
  meanings.set(node, { kind: "call", callee });
  scope.callable?.callees.add(callee);
  if (!position.alone) scope.nestedCalls.push({ node, callee });
  const args = argumentsFor(node, parameterTypes(callee), scope);
  const inline = callee.cName === "vx_multiplyQ16" && callee.intrinsic ? inlineMultiplyQ16(args) : undefined;
  return {
    type: callee.result,
    c: `${callee.cName}(${list([...receiver, ...args], "c")})`,
    js: inline ?? `${js}(${list(args, "js")})`,
  };
}

function specialCall(node: ts.CallExpression, name: string, scope: Scope): Value {
  if (name === "tabulate")
    refuse(node, "`tabulate` runs at build time", "make it the value of a top-level `const`");
  const [object, extra] = node.arguments.map((arg) => expression(arg, scope));
  if (!object || extra || !isObject(object.type))
    refuse(node, `${quote(node)} needs one object of a core class`, "pass the object that holds the numbers");
  meanings.set(node, { kind: "opaque" });
  return soundness(object);
}

/** Notes that the function being translated writes to `target`, which must be no constant table. */
export function noteWrite(target: ts.Expression, scope: Scope): void {
  if (outcomes(target).some((array) => tableOf(array, scope)))
    refuse(target, "a table is read-only", "keep changing data in a field");
  if (scope.callable) scope.callable.writes = true;
}

function arrayMethod(
  node: ts.CallExpression,
  target: ts.PropertyAccessExpression,
  array: Value,
  scope: Scope,
): Value {
  const name = target.name.text;
  if (!isArray(array.type) || (name !== "fill" && name !== "copyWithin")) {
    refuse(
      node,
      `the array method \`${name}\` is outside the subset`,
      "write a loop, or use fill or copyWithin",
    );
  }
  noteWrite(target.expression, scope);
  const args = argumentsFor(node, [name === "fill" ? array.type.element : "i32", "i32", "i32"], scope);
  if (args.slice(name === "fill" ? 1 : 0).some(({ constant = 0 }) => constant < 0))
    refuse(node, "only JavaScript counts a negative index from the end", "count from the start");
  const macro = name === "fill" ? "VX_FILL" : "VX_COPY_WITHIN";
  return {
    type: "void",
    c: `${macro}(${array.type.cElement}, ${array.c}, ${list(args, "c")})`,
    js: `${array.js}.${name}(${list(args, "js")})`,
  };
}

/** Also stores a new value in its field's hidden twin, if the field has one. */
function kept(node: ts.Node, value: Value, scope: Scope, { field }: Position): Value {
  const twin = field && scope.owner!.owned.get(field);
  if (!twin || twin === field) return value;
  const { type, c, js } = convert(node, value, scope.owner!.fields.get(field)!);
  return { type, c: `(self->${twin} = ${c})`, js: `(this.${twin} = ${js})` };
}

function allocation(node: ts.NewExpression, scope: Scope, position: Position): Value {
  if (!position.allocates) {
    refuse(node, "`new` would allocate while audio runs", "assign it to a field in the constructor");
  }
  const name = node.expression.getText();
  const array = name === "Array" ? listMadeBy(node, scope) : ARRAY_TYPES.get(name);
  const value = array ? newArray(node, array, scope) : newObject(node, scope, position);
  meanings.set(node, { kind: "new", type: value.type });
  return value;
}

function listMadeBy(node: ts.NewExpression, scope: Scope): ListType {
  const item = node.typeArguments && annotatedType(node, node.typeArguments[0], scope);
  if (item && isObject(item)) return listOf(item);
  refuse(
    node,
    `${quote(node)} is no array of core objects`,
    "write `new Array<Class>(count)`, or use a typed array",
  );
}

function newArray(node: ts.NewExpression, type: ArrayType | ListType, scope: Scope): Value {
  const [count] = argumentsFor(node, ["i32"], scope);
  const args = `(heap, ${count.c}, sizeof(${type.cElement}), ${isCounted(type)})`;
  const js = isList(type) ? `new Array(${count.js}).fill(null)` : `new ${type.name}(${count.js})`;
  if (!scope.slice) return { type, c: `vx_alloc_array${args}`, js };
  const tally = `$heap.bytes += ${jsRoom(type, count.js)}`;
  if (isArray(type)) return { type, c: `(${type.cElement} *)vx_tally${args}`, js: `(${tally})` };
  return { type, c: `(vx_tally${args}, (${type.cElement}*)vx_alloc_array${args})`, js: `(${tally}, ${js})` };
}

function newObject(node: ts.NewExpression, scope: Scope, position: Position): Value {
  const name = node.expression.getText();
  const binding = scope.find(name);
  if (binding?.kind !== "class" || !isClass(binding.type)) {
    refuse(
      node,
      `\`${name}\` is outside the subset`,
      `use a core class or ${[...ARRAY_TYPES.keys()].join(", ")}`,
    );
  }
  const { type } = binding;
  const { create } = type;
  if (!create) refuse(node, `\`${name}\` is used before it is declared`, "move it above");
  if (!position.alone) scope.nestedCalls.push({ node, callee: create });
  const { slice } = scope;
  const args = slice
    ? create.parameters.flatMap((parameter, i) =>
        slice.needed.has(parameter.node) ? [typed(node.arguments![i], scope, parameter.type)] : [],
      )
    : argumentsFor(node, parameterTypes(create), scope);
  const all: Value[] = [{ type: "void", c: "heap", js: "$heap" }, ...args];
  return slice
    ? {
        type,
        c: `${type.cName}_vx_measure(${list(all, "c")})`,
        js: `Object.create(${name}.prototype).$measure(${list(all, "js")})`,
      }
    : { type, c: `${create.cName}(${list(all, "c")})`, js: `new ${name}(${list(args, "js")})` };
}

/** The type that an annotation names. */
export function annotatedType(owner: ts.Node, node: ts.TypeNode | undefined, scope: Scope): Type {
  if (!node)
    refuse(owner, `${quote(owner)} has no type`, "annotate it, as with `: i32`, `: f32` or `: void`");
  const name = node.getText().replace(/\s*\|\s*null$/, "");
  const item = scope.find(/^(?:readonly )?\(?(\w+)(?: \| null\))?\[\]$/.exec(name)?.[1] ?? "");
  if (item?.kind === "class") return listOf(item.type);
  const binding = scope.find(name);
  const reference = ARRAY_TYPES.get(name) ?? (binding?.kind === "class" ? binding.type : undefined);
  if (reference) return reference;
  const text = node.getText();
  if (text === "i32" || text === "f32" || text === "boolean" || text === "void") return text;
  refuse(
    node,
    `the type \`${text}\` is outside the subset`,
    "use i32, f32, boolean, a typed array or a core class",
  );
}
