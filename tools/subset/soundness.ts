// Writes each class's part of `isSound`: a walk over its numbers and over all that its constructor made.
import ts from "typescript";
import { cIdentifier, type ClassType, isArray, isClass, type Type, type Value } from "./types.ts";

/** A sum in double precision cannot overflow, so it is finite just when all its terms are. */
export const JS_ALL_FINITE =
  "function $allFinite(a) { let s = 0; if (a !== null) for (let i = 0; i < a.length; i++) s += a[i]; return s - s === 0; }";

/** The expressions of which one becomes the value of `node`. */
export function outcomes(node: ts.Expression): ts.Expression[] {
  if (ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node)) return outcomes(node.expression);
  return ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse].flatMap(outcomes) : [node];
}

function valuesGiven(field: ts.PropertyDeclaration): ts.Expression[] {
  const values = field.initializer ? [field.initializer] : [];
  const visit = (node: ts.Node): void => {
    const assigns = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    if (assigns && node.left.getText() === `this.${field.name.getText()}`) values.push(node.right);
    ts.forEachChild(node, visit);
  };
  field.parent.members.filter(ts.isConstructorDeclaration).forEach(visit);
  return values.flatMap(outcomes);
}

const holdsFloats = (type: Type): boolean => (isArray(type) ? type.element === "f32" : isClass(type));

/**
 * Finds the fields that the walk follows. One that may also point at a table or at another's object gets a
 * hidden twin, which keeps what `new` made: so the walk meets each object once, and only arrays of known length.
 */
export function findOwned(type: ClassType): void {
  for (const field of type.node.members.filter(ts.isPropertyDeclaration)) {
    const name = field.name.getText();
    const values = valuesGiven(field).filter(({ kind }) => kind !== ts.SyntaxKind.NullKeyword);
    if (!holdsFloats(type.fields.get(name)!) || !values.some(ts.isNewExpression)) continue;
    const fixed = ts.getCombinedModifierFlags(field) & ts.ModifierFlags.Readonly;
    type.owned.set(name, fixed && values.every(ts.isNewExpression) ? name : `vx_own_${name}`);
  }
}

/** Whether a value, which may be null, is sound. */
export function soundness({ type, c, js }: Value): Value {
  if (isClass(type))
    return { type: "boolean", c: `${type.cName}_vx_sound(${c})`, js: `(${js}?.$isSound() ?? true)` };
  if (isArray(type)) return { type: "boolean", c: `vx_all_finite(${c})`, js: `$allFinite(${js})` };
  return { type: "boolean", c: `vx_finite(${c})`, js: `Number.isFinite(${js})` };
}

export function defineWalk(type: ClassType): { prototypes: string[]; c: string[]; js: string[] } {
  const tests = [...type.fields].flatMap(([field, fieldType]) => {
    const name = fieldType === "f32" ? field : type.owned.get(field);
    return name ? [soundness({ type: fieldType, c: `self->${cIdentifier(name)}`, js: `this.${name}` })] : [];
  });
  const all = (language: "c" | "js"): string => tests.map((test) => test[language]).join(" && ") || "true";
  const head = `VX_FUNCTION bool ${type.cName}_vx_sound(${type.cName} *self)`;
  return {
    prototypes: [`${head};`],
    c: [`${head} {`, "  if (!self) return true;", `  return ${all("c")};`, "}", ""],
    js: ["$isSound() {", `  return ${all("js")};`, "}"],
  };
}
