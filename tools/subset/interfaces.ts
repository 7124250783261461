// Translates closed interfaces. In C, an implementer starts with its interface's struct: a number that says which
// class it is, and the shared fields. A call through the interface is a switch over all the implementers.
import ts from "typescript";
import { type Definition, prototype, signature } from "./callables.ts";
import { annotatedType } from "./expressions.ts";
import { quote, refuse } from "./refusal.ts";
import type { Scope } from "./scope.ts";
import { commentsOf, indent } from "./statements.ts";
import {
  type Callable,
  cDeclaration,
  cIdentifier,
  type ClassType,
  type InterfaceType,
  isInterface,
} from "./types.ts";

/** The interface's methods, and the walk of `isSound`. */
const dispatched = (type: InterfaceType): Pick<Callable, "name" | "cName" | "parameters" | "result">[] => [
  ...type.methods.values(),
  { name: "vx_sound", cName: `${type.cName}_vx_sound`, parameters: [], result: "boolean" },
];

export function declareInterface(
  node: ts.InterfaceDeclaration,
  type: InterfaceType,
  scope: Scope,
): Definition {
  if (node.heritageClauses || node.typeParameters)
    refuse(node, "inheritance and generics are outside the subset", "list every member");
  const fields = ["int32_t vx_kind;"];
  for (const member of node.members) {
    const plain = ts.isMethodSignature(member) || ts.isPropertySignature(member);
    if (!plain || !ts.isIdentifier(member.name) || member.questionToken)
      refuse(member, `${quote(member)} is outside the subset`, "use a plain method or field");
    const name = member.name.text;
    if (ts.isMethodSignature(member)) {
      type.methods.set(name, { ...signature(member, name, `${type.cName}_${name}`, scope), receiver: type });
    } else {
      type.fields.set(name, annotatedType(member, member.type, scope));
      if (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Readonly) type.fixed.add(name);
      fields.push(...commentsOf(member), `${cDeclaration(type.fields.get(name)!, cIdentifier(name))};`);
    }
  }
  type.declared = true;
  const heads = dispatched(type).map((method) => `${prototype(method, [`${type.cName} *self`])};`);
  return {
    prototypes: [...commentsOf(node), `struct ${type.cName} {`, ...indent(fields), "};", ...heads],
    c: [],
    js: [],
  };
}

/** Checks a class against the interface that it names, if any, and adds it to that interface's implementers. */
export function implement(type: ClassType, scope: Scope): void {
  const [clause] = type.node.heritageClauses ?? [];
  if (!clause) return;
  const binding = scope.find(clause.types[0].getText());
  if (
    clause.types.length > 1 ||
    binding?.kind !== "class" ||
    !isInterface(binding.type) ||
    !binding.type.declared
  )
    refuse(
      clause,
      `${quote(clause)} is outside the subset`,
      "name one core interface, declared above or imported",
    );
  const shape = binding.type;
  const differs = (name: string): never =>
    refuse(
      clause,
      `\`${type.name}\` lacks \`${name}\` as \`${shape.name}\` has it`,
      "give it the same types",
    );
  for (const [name, field] of shape.fields) {
    if (type.fields.get(name) !== field) differs(name);
    if (type.fixed.has(name) && !shape.fixed.has(name))
      refuse(
        clause,
        `\`${name}\` could be written through \`${shape.name}\``,
        "make it `readonly` in both or neither",
      );
  }
  for (const [name, wanted] of shape.methods) {
    const method = type.methods.get(name) ?? differs(name);
    const same =
      method.result === wanted.result &&
      method.parameters.length === wanted.parameters.length &&
      method.parameters.every(({ type }, i) => type === wanted.parameters[i].type);
    if (!same) differs(name);
    wanted.callees.add(method);
  }
  type.shape = shape;
  shape.implementers.push(type);
}

/** The C that calls through an interface, once every implementer is known. */
export function defineDispatch(type: InterfaceType): string[] {
  return dispatched(type).flatMap((method) => {
    const args = method.parameters.map(({ name }) => cIdentifier(name));
    const cases = type.implementers.map(({ cName }, kind, { length }) => {
      const call = `${cName}_${method.name}(${[`(${cName} *)self`, ...args].join(", ")})`;
      const label = kind === length - 1 ? "default" : `case ${kind}`;
      return `${label}: ${method.result === "void" ? `${call}; break;` : `return ${call};`}`;
    });
    const never = [
      ...args.map((name) => `(void)${name};`),
      "(void)self;",
      `return${method.result === "void" ? "" : " 0"};`,
    ];
    return [
      `${prototype(method, [`${type.cName} *self`])} {`,
      ...(method.name === "vx_sound" ? ["  if (!self) return true;"] : []),
      ...indent(cases.length ? ["switch (self->vx_kind) {", ...indent(cases), "}"] : never),
      "}",
      "",
    ];
  });
}
