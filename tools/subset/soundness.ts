// Writes each class's part of `isSound`: a walk over its numbers and over all that its constructor made.
import ts from "typescript";
import { refuse } from "./refusal.ts";
import { descendants, isAssignment, outcomes } from "./syntax.ts";
import { cField, type ClassType, isArray, isList, isObject, type Type, type Value } from "./types.ts";

/** What the constructor gives to `this.name`, or with `elements` to `this.name[…]`, but for null. */
function valuesGiven(field: ts.PropertyDeclaration, elements: boolean): ts.Expression[] {
  const values = field.initializer && !elements ? [field.initializer] : [];
  const target = new RegExp(`^this\\.${field.name.getText()}${elements ? "!?\\[" : "$"}`);
  const constructor = field.parent.members.find(ts.isConstructorDeclaration);
  for (const { left, right } of descendants(constructor).filter(isAssignment)) {
    if (!target.test(left.getText()) || ts.isElementAccessExpression(left) !== elements) continue;
    if (!ts.isElementAccessExpression(left) || /^this\.\w+!?$/.test(left.expression.getText()))
      values.push(right);
  }
  return values.flatMap(outcomes).filter(({ kind }) => kind !== ts.SyntaxKind.NullKeyword);
}

const holdsFloats = (type: Type): boolean =>
  isArray(type) ? type.element === "f32" : typeof type === "object";

/**
 * Finds the fields that the walk follows. One that may also point at a table or at another's object gets a
 * hidden twin, which keeps what `new` made: so the walk meets each object once, and only arrays of known length.
 */
export function findOwned(type: ClassType): void {
  for (const field of type.node.members.filter(ts.isPropertyDeclaration)) {
    const name = field.name.getText();
    const fieldType = type.fields.get(name)!;
    const values = valuesGiven(field, false);
    if (isList(fieldType)) {
      const items = valuesGiven(field, true);
      if (!items.some(ts.isNewExpression)) continue;
      if (![...values, ...items].every(ts.isNewExpression))
        refuse(
          field,
          `\`${name}\` mixes new and borrowed objects`,
          "keep them in two arrays, each made here",
        );
    }
    if (!holdsFloats(fieldType) || !values.some(ts.isNewExpression)) continue;
    type.owned.set(name, type.fixed.has(name) && values.every(ts.isNewExpression) ? name : `vx_own_${name}`);
  }
}

/** Whether a value, which may be null, is sound. */
export function soundness({ type, c, js }: Value): Value {
  if (isObject(type))
    return { type: "boolean", c: `${type.cName}_vx_sound(${c})`, js: `(${js}?.$isSound() ?? true)` };
  if (isArray(type)) return { type: "boolean", c: `vx_all_finite(${c})`, js: `$allFinite(${js})` };
  return { type: "boolean", c: `vx_finite(${c})`, js: `Number.isFinite(${js})` };
}

function steps(value: Value): Pick<Value, "c" | "js"> {
  if (!isList(value.type)) {
    const { c, js } = soundness(value);
    return { c: `  if (!${c}) return false;`, js: `  if (!${js}) return false;` };
  }
  const { c, js } = steps({ type: value.type.item, c: `${value.c}[i]`, js: `${value.js}[i]` });
  return {
    c: `  for (int32_t i = 0; ${value.c} && i < VX_LENGTH(${value.c}); i++)\n  ${c}`,
    js: `  for (let i = 0; i < (${value.js}?.length ?? 0); i++) ${js}`,
  };
}

export function defineWalk(type: ClassType): { prototypes: string[]; c: string[]; js: string[] } {
  const tests = [...type.fields].flatMap(([field, fieldType]) => {
    const name = fieldType === "f32" ? field : type.owned.get(field);
    return name ? [steps({ type: fieldType, c: `self->${cField(type, name)}`, js: `this.${name}` })] : [];
  });
  const head = `VX_FUNCTION bool ${type.cName}_vx_sound(${type.cName} *self)`;
  return {
    prototypes: [`${head};`],
    c: [`${head} {`, "  if (!self) return true;", ...tests.map(({ c }) => c), "  return true;", "}", ""],
    js: ["$isSound() {", ...tests.map(({ js }) => js), "  return true;", "}"],
  };
}
