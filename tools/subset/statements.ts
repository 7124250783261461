// Translates statements into lines of C and of JavaScript.
import ts from "typescript";
import { annotatedType, expression, noteWrite, readsNoState, typed } from "./expressions.ts";
import { binary, bracket, convert } from "./operators.ts";
import { quote, refuse } from "./refusal.ts";
import type { Scope } from "./scope.ts";
import { isThis } from "./syntax.ts";
import { cDeclaration, cIdentifier, constantValue, isObject, type Type, type Value } from "./types.ts";

export interface Lines {
  readonly c: string[];
  readonly js: string[];
}

/** A statement without its semicolon, as the head of a `for` needs it. */
type Clause = Pick<Value, "c" | "js">;

export const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

export function concat(parts: Lines[]): Lines {
  return { c: parts.flatMap(({ c }) => c), js: parts.flatMap(({ js }) => js) };
}

/** The comments above a node, which go into the C for its readers. */
export function commentsOf(node: ts.Node): string[] {
  const text = node.getSourceFile().text;
  return (ts.getLeadingCommentRanges(text, node.pos) ?? []).flatMap(({ pos, end }) =>
    text
      .slice(pos, end)
      .split("\n")
      .map((line) => line.trim().replace(/^\*/, " *").replace(/\\$/, "")),
  );
}

export function defineLocal(scope: Scope, declaration: ts.Node, name: string, type: Type): void {
  scope.define(declaration, name, {
    kind: "local",
    declaration,
    value: { type, c: cIdentifier(name), js: name },
  });
}

/** The statements of a block, or a single one, indented. */
export function statements(node: ts.Statement, scope: Scope): Lines {
  const parts = (ts.isBlock(node) ? node.statements : [node])
    .filter((child) => scope.keeps(child))
    .map((child) => {
      const { c, js } = statement(child, scope);
      return { c: indent([...commentsOf(child), ...c]), js: indent(js) };
    });
  return concat(parts);
}

const body = (node: ts.Statement, scope: Scope): Lines => statements(node, scope.child());

const line = ({ c, js }: Clause): Lines => ({ c: [`${c};`], js: [`${js};`] });

function braced(head: Clause, inner: Lines): Lines {
  return { c: [`${head.c} {`, ...inner.c, "}"], js: [`${head.js} {`, ...inner.js, "}"] };
}

function condition(keyword: string, node: ts.Expression, scope: Scope): Clause {
  const { c, js } = typed(node, scope, "boolean", { alone: true });
  return { c: `${keyword} (${c})`, js: `${keyword} (${js})` };
}

function statement(node: ts.Statement, scope: Scope): Lines {
  if (ts.isVariableStatement(node)) {
    return concat(
      node.declarationList.declarations
        .filter((item) => scope.keeps(item))
        .map((item) => line(declaration(item, scope))),
    );
  }
  if (ts.isExpressionStatement(node)) return allocationChecked(effect(node.expression, scope, false));
  if (ts.isIfStatement(node)) return ifStatement(node, scope);
  if (ts.isForStatement(node)) return forStatement(node, scope.child());
  if (ts.isWhileStatement(node))
    return braced(condition("while", node.expression, scope), body(node.statement, scope));
  if (ts.isBreakOrContinueStatement(node) && !node.label) {
    const keyword = ts.isBreakStatement(node) ? "break" : "continue";
    return line({ c: keyword, js: keyword });
  }
  if (ts.isReturnStatement(node)) {
    if (inConstructor(scope)) refuse(node, "a constructor returns early", "put the rest under an `if`");
    if (!node.expression) return line({ c: "return", js: "return" });
    const { c, js } = typed(node.expression, scope, scope.callable!.result, { alone: true });
    return line({ c: `return ${c}`, js: `return ${js}` });
  }
  refuse(node, `${quote(node)} is outside the subset`, "use `if`, a counting `for`, or `while`");
}

const inConstructor = (scope: Scope): boolean =>
  scope.owner !== undefined && scope.callable === scope.owner.create;

/** Ends a clause, and leaves the constructor if the clause allocated in vain. */
export function allocationChecked(clause: Clause): Lines {
  const { c, js } = line(clause);
  return { c: /(?<!vx_tally)\(heap[,)]/.test(clause.c) ? [...c, "if (heap->failed) return NULL;"] : c, js };
}

function ifStatement(node: ts.IfStatement, scope: Scope): Lines {
  const head = braced(condition("if", node.expression, scope), body(node.thenStatement, scope));
  if (!node.elseStatement || !scope.keeps(node.elseStatement)) return head;
  const chained = ts.isIfStatement(node.elseStatement);
  const tail = chained
    ? statement(node.elseStatement, scope)
    : braced({ c: "", js: "" }, body(node.elseStatement, scope));
  const join = (first: string[], [opening, ...rest]: string[]): string[] => [
    ...first.slice(0, -1),
    `} else ${opening.trim()}`,
    ...rest,
  ];
  return { c: join(head.c, tail.c), js: join(head.js, tail.js) };
}

function forStatement(node: ts.ForStatement, scope: Scope): Lines {
  const none = { c: "", js: "" };
  let start: Clause = none;
  if (node.initializer && ts.isVariableDeclarationList(node.initializer)) {
    const [first, second] = node.initializer.declarations;
    if (second) refuse(second, "a `for` declares two variables", "declare one of them above the loop");
    start = declaration(first, scope);
  } else if (node.initializer) start = effect(node.initializer, scope, false);
  const test = node.condition ? typed(node.condition, scope, "boolean", { alone: true }) : none;
  const step = node.incrementor ? effect(node.incrementor, scope, true) : none;
  const head = {
    c: `for (${start.c}; ${test.c}; ${step.c})`,
    js: `for (${start.js}; ${test.js}; ${step.js})`,
  };
  return braced(head, body(node.statement, scope));
}

function declaration(node: ts.VariableDeclaration, scope: Scope): Clause {
  if (!ts.isIdentifier(node.name))
    refuse(node, "destructuring is outside the subset", "declare each name alone");
  if (!(node.parent.flags & ts.NodeFlags.BlockScoped))
    refuse(node, "`var` is outside the subset", "use `let`");
  const name = node.name.text;
  const given = node.initializer && expression(node.initializer, scope, { alone: true });
  const type = node.type || !given ? annotatedType(node, node.type, scope) : given.type;
  const value = given && convert(node.initializer!, given, type);
  defineLocal(scope, node, name, type);
  return {
    c: `${cDeclaration(type, cIdentifier(name))} = ${value?.c ?? "0"}`,
    js: value ? `let ${name} = ${value.js}` : `let ${name}`,
  };
}

/** An assignment, a count or a call. `counting` says that it steps a loop's counter. */
function effect(node: ts.Expression, scope: Scope, counting: boolean): Clause {
  if (ts.isCallExpression(node)) return expression(node, scope, { alone: true });
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const operator = ts.tokenToString(node.operator)!;
    if (operator === "++" || operator === "--") {
      const target = assignable(node.operand, scope);
      const clause = update(node, target, operator[0], constantValue(1, "i32"), counting);
      return counting ? { ...clause, c: `${target.c}${operator}` } : clause;
    }
  }
  const operator = ts.isBinaryExpression(node) ? node.operatorToken.getText() : "";
  if (!ts.isBinaryExpression(node) || !/^([-+*/%&|^]|<<|>>>?)?=$/.test(operator)) {
    refuse(node, `${quote(node)} is no statement of the subset`, "write one assignment or one call");
  }
  const { left, right } = node;
  const target = assignable(left, scope);
  if (operator !== "=") {
    const value = expression(right, scope, { alone: ts.isIdentifier(left), plain: counting });
    return update(node, target, operator.slice(0, -1), value, counting);
  }
  const holder = ts.isElementAccessExpression(left) && isObject(target.type) ? left.expression : left;
  const allocates = inConstructor(scope) && /^this\.\w+!?$/.test(holder.getText());
  if (holder !== left && !allocates)
    refuse(
      left,
      "an array of objects is filled by its owner's constructor",
      "assign to `this.name[i]` there",
    );
  const value = typed(right, scope, target.type, {
    // JavaScript finds the target before the value, and C in either order.
    alone: !ts.forEachChild(left, (part) => !readsNoState(part)),
    allocates,
    field: ts.isPropertyAccessExpression(left) ? left.name.text : undefined,
  });
  return { c: `${target.c} = ${value.c}`, js: `${target.js} = ${value.js}` };
}

function assignable(node: ts.Expression, scope: Scope): Value {
  if (ts.isElementAccessExpression(node) || ts.isPropertyAccessExpression(node))
    noteWrite(node.expression, scope);
  else if (!ts.isIdentifier(node) || scope.lookUp(node).kind !== "local") {
    refuse(node, `${quote(node)} cannot be assigned to`, "assign to one local, field or element at a time");
  }
  if (ts.isPropertyAccessExpression(node)) {
    const { type } = expression(node.expression, scope);
    const initialises = inConstructor(scope) && isThis(node.expression);
    if (!isObject(type) || (type.fixed.has(node.name.text) && !initialises))
      refuse(node, `${quote(node)} is read-only`, "assign to a field that is not `readonly`");
  }
  return expression(node, scope);
}

function update(node: ts.Node, target: Value, operator: string, value: Value, plain: boolean): Clause {
  const operand = { ...value, c: bracket(value.c) };
  const { c, js } = convert(node, binary(node, operator, target, operand, plain), target.type);
  const compound = c.startsWith(`${target.c} ${operator} `) && "+-*/".includes(operator);
  return {
    c: compound ? `${target.c} ${operator}= ${convert(node, value, target.type).c}` : `${target.c} = ${c}`,
    js: `${target.js} = ${js}`,
  };
}
