// Writes statements as WebAssembly text.
import ts from "typescript";
import { bindings } from "../meanings.ts";
import type { Value } from "../types.ts";
import { expression, localOf, operand, placeOf, typed, typeOf } from "./expressions.ts";
import type { Frame } from "./frame.ts";
import { constant, load, store } from "./memory.ts";
import { binary, type Operand, widened } from "./operators.ts";

export function statement(node: ts.Statement | undefined, frame: Frame): string {
  if (!node) return "";
  if (ts.isBlock(node)) return node.statements.map((child) => statement(child, frame)).join("\n");
  if (ts.isVariableStatement(node)) return declarations(node.declarationList, frame);
  if (ts.isExpressionStatement(node)) return effect(node.expression, frame);
  if (ts.isIfStatement(node)) {
    const [yes, no] = [node.thenStatement, node.elseStatement].map((side) => statement(side, frame));
    return `(if ${expression(node.expression, frame)} (then ${yes}) (else ${no}))`;
  }
  if (ts.isWhileStatement(node)) return loop(node.expression, node.statement, undefined, frame);
  if (ts.isForStatement(node)) {
    const { initializer, condition, incrementor } = node;
    const start =
      initializer &&
      (ts.isVariableDeclarationList(initializer)
        ? declarations(initializer, frame)
        : effect(initializer, frame));
    return `${start ?? ""} ${loop(condition, node.statement, incrementor, frame)}`;
  }
  if (ts.isReturnStatement(node))
    return `(return ${node.expression ? typed(node.expression, frame, frame.callable.result) : ""})`;
  return ts.isBreakStatement(node) ? "(br $break)" : "(br $continue)";
}

/** A label means the innermost block that has it, as `break` and `continue` do. */
function loop(
  test: ts.Expression | undefined,
  body: ts.Statement,
  step: ts.Expression | undefined,
  frame: Frame,
): string {
  const leave = test ? `(br_if $break (i32.eqz ${expression(test, frame)}))` : "";
  const turn = `(block $continue ${statement(body, frame)}) ${step ? effect(step, frame) : ""}`;
  return `(block $break (loop $again ${leave}\n${turn} (br $again)))`;
}

function declarations(list: ts.VariableDeclarationList, frame: Frame): string {
  const lines = list.declarations.map((node) => {
    const { type } = (bindings.get(node) as { value: Value }).value;
    const name = frame.local(type, node);
    return node.initializer ? `(local.set ${name} ${typed(node.initializer, frame, type)})` : "";
  });
  return lines.join("\n");
}

/** An assignment, a count or a call. */
function effect(node: ts.Expression, frame: Frame): string {
  if (ts.isBinaryExpression(node))
    return assignment(
      node.left,
      node.operatorToken.getText().slice(0, -1),
      operand(node.right, frame),
      frame,
    );
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return assignment(
      node.operand,
      ts.tokenToString(node.operator)![0],
      { code: constant(1), type: "i32" },
      frame,
    );
  return typeOf(node) === "void" ? expression(node, frame) : `(drop ${expression(node, frame)})`;
}

/** `operator` joins the old value and the given one, unless it is empty. */
function assignment(target: ts.Expression, operator: string, given: Operand, frame: Frame): string {
  const type = typeOf(target);
  const after = (old: string): string =>
    operator ? binary(operator, { code: old, type }, given) : widened(given, type);
  if (ts.isIdentifier(target))
    return `(local.set ${localOf(target, frame)} ${after(expression(target, frame))})`;
  const place = placeOf(target as ts.PropertyAccessExpression | ts.ElementAccessExpression, frame);
  const [at, again] = operator ? frame.kept(place.at, "i32") : [place.at, place.at];
  return store({ ...place, at }, after(load({ ...place, at: again })));
}
