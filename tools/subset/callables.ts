// Translates functions and classes: signatures first, so that bodies may call what comes after them.
import ts from "typescript";
import { checkConstructor, checkFunction } from "./assignment.ts";
import { annotatedType, expression, typed } from "./expressions.ts";
import { quote, refuse } from "./refusal.ts";
import { checkName, type Scope } from "./scope.ts";
import { defineWalk, findOwned } from "./soundness.ts";
import {
  allocationChecked,
  commentsOf,
  concat,
  defineLocal,
  indent,
  statements,
  type Lines,
} from "./statements.ts";
import { type Callable, cDeclaration, cField, cIdentifier, type ClassType, type Type } from "./types.ts";

type FunctionNode =
  ts.FunctionDeclaration | ts.MethodDeclaration | ts.ConstructorDeclaration | ts.MethodSignature;

/** A definition, and the lines that must come before every definition in C. */
export interface Definition extends Lines {
  readonly prototypes: string[];
}

const ALLOWED_MODIFIERS = ["export", "private", "public", "readonly"];

function checkModifiers(node: ts.HasModifiers): void {
  const other = node.modifiers?.find((modifier) => !ALLOWED_MODIFIERS.includes(modifier.getText()));
  if (other) refuse(other, `${quote(other)} is outside the subset`, "use a plain function, method or field");
}

export function signature(
  node: FunctionNode | undefined,
  name: string,
  cName: string,
  scope: Scope,
  result?: Type,
): Callable {
  if (node) checkModifiers(node);
  if (node && (node.typeParameters || (!ts.isMethodSignature(node) && (node.asteriskToken || !node.body)))) {
    refuse(node, "generators, generics and overloads are outside the subset", "write one plain function");
  }
  const parameters = (node?.parameters ?? []).map((parameter) => {
    const { dotDotDotToken, initializer, modifiers, questionToken } = parameter;
    if (dotDotDotToken || initializer || modifiers || questionToken || !ts.isIdentifier(parameter.name)) {
      refuse(
        parameter,
        `${quote(parameter)} is no plain parameter`,
        "write `name: type`, and always pass it",
      );
    }
    return {
      name: parameter.name.text,
      type: annotatedType(parameter, parameter.type, scope),
      node: parameter,
    };
  });
  result ??= annotatedType(node!, node!.type, scope);
  const body = node && !ts.isMethodSignature(node) ? node.body : undefined;
  return { name, cName, parameters, result, body, writes: false, callees: new Set() };
}

/** Fills in a class's fields and signatures. */
export function declareMembers(type: ClassType, scope: Scope): void {
  const { node } = type;
  checkModifiers(node);
  if (
    node.heritageClauses?.some(({ token }) => token === ts.SyntaxKind.ExtendsKeyword) ||
    node.typeParameters
  ) {
    refuse(node, "inheritance and generics are outside the subset", "hold the other class in a field");
  }
  type.create = signature(
    node.members.find(ts.isConstructorDeclaration),
    type.name,
    `${type.cName}_new`,
    scope,
    type,
  );
  for (const member of node.members) {
    if (ts.isConstructorDeclaration(member)) continue;
    if (
      !(ts.isMethodDeclaration(member) || ts.isPropertyDeclaration(member)) ||
      !ts.isIdentifier(member.name)
    ) {
      refuse(member, `${quote(member)} is outside the subset`, "use a plain method or field");
    }
    const name = member.name.text;
    checkName(member, name);
    if (type.fields.has(name) || type.methods.has(name))
      refuse(member, `\`${name}\` is declared twice`, "rename one of them");
    if (member.questionToken || (ts.isPropertyDeclaration(member) && member.exclamationToken))
      refuse(
        member,
        `${quote(member)} may be undefined, which C cannot be`,
        "drop the mark, and give it a value or null",
      );
    if (ts.isMethodDeclaration(member)) {
      type.methods.set(name, { ...signature(member, name, `${type.cName}_${name}`, scope), receiver: type });
      continue;
    }
    checkModifiers(member);
    const inferred =
      member.type || !member.initializer
        ? annotatedType(member, member.type, scope)
        : expression(member.initializer, scope.child(undefined, type), { alone: true, allocates: true }).type;
    type.fields.set(name, inferred);
    if (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Readonly) type.fixed.add(name);
  }
  findOwned(type);
}

function enter(callable: Callable, inner: Scope): Scope {
  for (const { name, type, node } of callable.parameters) defineLocal(inner, node, name, type);
  return inner;
}

/** `first` is the parameter that C needs and the source leaves implicit. */
export function prototype(
  callable: Pick<Callable, "cName" | "parameters" | "result">,
  first: string[],
): string {
  const parameters = [
    ...first,
    ...callable.parameters.map(({ name, type }) => cDeclaration(type, cIdentifier(name))),
  ];
  return `VX_FUNCTION ${cDeclaration(callable.result, callable.cName)}(${parameters.join(", ") || "void"})`;
}

export function wrap(
  node: ts.Node | undefined,
  callable: Callable,
  jsName: string,
  first: string[],
  inner: Lines,
): Definition {
  const head = prototype(callable, first);
  const code = inner.c.filter((line) => !/^\s*(\/\/|\/?\*)/.test(line)).join("\n");
  const unused = [
    ...first.map((parameter) => /\w+$/.exec(parameter)![0]),
    ...callable.parameters.map(({ name }) => cIdentifier(name)),
  ]
    .filter((name) => !new RegExp(`(?<!->)\\b${name}\\b`).test(code))
    .map((name) => `  (void)${name};`);
  const tagged = (name: string, owner = node): boolean =>
    owner !== undefined && ts.getJSDocTags(owner).some(({ tagName }) => tagName.text === name);
  const guard = node && tagged("optional", node.parent) ? ["  VX_OPTIONAL;"] : [];
  let attribute = first.includes("VxHeap *heap") ? " VX_RUN_SELDOM " : " ";
  if (tagged("inline")) attribute = " VX_ALWAYS_INLINE ";
  if (tagged("noinline")) attribute = " VX_OUT_OF_LINE ";
  const body = tagged("unroll")
    ? inner.c.map((line) => line.replace(/^(\s*)(?=for \()/, "$1VX_UNROLL "))
    : inner.c;
  const opening = `${head.replace(" ", attribute)} {`;
  return {
    prototypes: [`${head};`],
    c: [...(node ? commentsOf(node) : []), opening, ...guard, ...unused, ...body, "}", ""],
    js: [`${jsName}(${callable.parameters.map(({ name }) => name).join(", ")}) {`, ...inner.js, "}"],
  };
}

export function defineFunction(node: ts.FunctionDeclaration, callable: Callable, scope: Scope): Definition {
  const inner = statements(node.body!, enter(callable, scope.child(callable)));
  checkFunction(node, callable);
  return wrap(node, callable, `function ${callable.name}`, [], inner);
}

export const twinsOf = (type: ClassType): [string, string][] =>
  [...type.owned].filter(([name, twin]) => twin !== name);

/** The fields' initialisers, then the constructor's body. */
export function construction(type: ClassType, scope: Scope): Lines {
  const create = type.create!;
  // The initialisers move into the constructor, where its parameters and locals must not hide what they name.
  const outside = scope.child(create, type);
  const initialisers = type.node.members.filter(ts.isPropertyDeclaration).flatMap((field) => {
    if (!field.initializer || !scope.keeps(field)) return [];
    const name = field.name.getText();
    const position = { alone: true, allocates: true, field: name };
    const value = typed(field.initializer, outside, type.fields.get(name)!, position);
    const { c, js } = allocationChecked({
      c: `self->${cField(type, name)} = ${value.c}`,
      js: `this.${name} = ${value.js}`,
    });
    return [{ c: indent(c), js: indent(js) }];
  });
  return concat([...initialisers, ...(create.body ? [statements(create.body, enter(create, outside))] : [])]);
}

function defineConstructor(type: ClassType, scope: Scope): Definition {
  const inner = concat([
    {
      c: indent([
        `${type.cName} *self = vx_alloc(heap, sizeof *self);`,
        "if (!self) return NULL;",
        ...(type.shape ? [`self->vx_base.vx_kind = ${type.shape.implementers.indexOf(type)};`] : []),
      ]),
      js: indent(twinsOf(type).map(([, twin]) => `this.${twin} = null;`)),
    },
    construction(type, scope),
    { c: ["  return self;"], js: [] },
  ]);
  checkConstructor(type);
  return wrap(type.create!.body?.parent, type.create!, "constructor", ["VxHeap *heap"], inner);
}

/** The line of a class's JavaScript that its measuring methods replace, once the whole program is known. */
export const measuresMark = ({ cName }: ClassType): string => `  /* measures of ${cName} */`;

export function defineClass(type: ClassType, scope: Scope): Definition {
  const { members } = type.node;
  const methods = members.filter(ts.isMethodDeclaration).map((node) => {
    const method = type.methods.get(node.name.getText())!;
    const inner = statements(node.body!, enter(method, scope.child(method, type)));
    checkFunction(node, method);
    return wrap(node, method, method.name, [`${type.cName} *self`], inner);
  });
  const parts = [defineConstructor(type, scope), ...methods, defineWalk(type)];
  const fields = members.filter(ts.isPropertyDeclaration).flatMap((field) => {
    const name = field.name.getText();
    if (type.shape?.fields.has(name)) return [];
    return [...commentsOf(field), `${cDeclaration(type.fields.get(name)!, cIdentifier(name))};`];
  });
  if (type.shape) fields.unshift(`${type.shape.cName} vx_base;`);
  for (const [name, twin] of twinsOf(type)) fields.push(`${cDeclaration(type.fields.get(name)!, twin)};`);
  const { c, js } = concat(parts);
  return {
    prototypes: [
      ...commentsOf(type.node),
      `struct ${type.cName} {`,
      ...indent(fields.length ? fields : ["char empty;"]),
      "};",
      ...parts.flatMap(({ prototypes }) => prototypes),
    ],
    c,
    js: [`class ${type.name} {`, ...indent(js), measuresMark(type), "}"],
  };
}
