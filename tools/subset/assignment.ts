// Refuses code that could read a local or a field before it has a value, or end without a result:
// C would find zero or rubbish where JavaScript finds `undefined`.
import ts from "typescript";
import { meanings } from "./meanings.ts";
import { quote, refuse } from "./refusal.ts";
import { isAssignment, isThis } from "./syntax.ts";
import type { Callable, ClassType } from "./types.ts";

/** The declarations that may still lack a value, or null at a place that is never reached. */
type Unset = ReadonlySet<ts.Node> | null;

const either = (a: Unset, b: Unset): Unset => (a && b ? new Set([...a, ...b]) : (a ?? b));

class Flow {
  private unset: Unset;
  /** What is unset at the innermost loop's `break`s and `continue`s. */
  private exits: { broken: Unset; continued: Unset } = { broken: null, continued: null };
  private readonly entered = new Set<ts.Node>();

  /** `members` are those of the class that is being constructed. */
  constructor(private readonly members: readonly ts.ClassElement[] = []) {
    this.unset = new Set(members.filter(ts.isPropertyDeclaration));
  }

  get remaining(): Unset {
    return this.unset;
  }

  visit(node: ts.Node | undefined): void {
    if (!node || !this.unset) return;
    if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) {
      this.visit(node.initializer);
      this.mark(node, node.initializer !== undefined);
    } else if (isAssignment(node) && this.declarationOf(node.left)) {
      this.visit(node.right);
      this.mark(this.declarationOf(node.left)!, true);
    } else if (ts.isIfStatement(node)) {
      this.visit(node.expression);
      const before = this.unset;
      this.visit(node.thenStatement);
      const after = this.unset;
      this.unset = before;
      this.visit(node.elseStatement);
      this.unset = either(after, this.unset);
    } else if (ts.isForStatement(node)) {
      this.visit(node.initializer);
      this.loop(node.condition, node.statement, node.incrementor);
    } else if (ts.isWhileStatement(node)) {
      this.loop(node.expression, node.statement);
    } else if (ts.isBreakOrContinueStatement(node)) {
      const exit = ts.isBreakStatement(node) ? "broken" : "continued";
      this.exits[exit] = either(this.exits[exit], this.unset);
      this.unset = null;
    } else {
      this.read(node);
      if (ts.isReturnStatement(node)) this.unset = null;
    }
  }

  private read(node: ts.Node): void {
    const declaration = this.declarationOf(node);
    if (declaration && ts.isMethodDeclaration(declaration)) {
      if (this.entered.has(declaration)) return;
      this.entered.add(declaration);
      const before = this.unset;
      this.visit(declaration.body);
      this.unset = before;
      this.entered.delete(declaration);
    } else if (declaration) {
      if (this.unset!.has(declaration))
        refuse(node, `${quote(node)} may be read before it has a value`, "assign it first, on every path");
    } else if (isThis(node)) {
      const field = [...this.unset!].find(ts.isPropertyDeclaration);
      if (field)
        refuse(
          node,
          `\`this\` is handed on before ${quote(field.name)} has a value`,
          "assign every field first",
        );
    } else {
      ts.forEachChild(node, (child) => this.visit(child));
    }
  }

  private loop(test: ts.Expression | undefined, body: ts.Statement, step?: ts.Expression): void {
    this.visit(test);
    const skipped = test && test.kind !== ts.SyntaxKind.TrueKeyword ? this.unset : null;
    const outer = this.exits;
    this.exits = { broken: null, continued: null };
    this.visit(body);
    this.unset = either(this.unset, this.exits.continued);
    this.visit(step);
    this.unset = either(skipped, this.exits.broken);
    this.exits = outer;
  }

  private mark(declaration: ts.Node, assigned: boolean): void {
    const unset = new Set(this.unset);
    if (assigned) unset.delete(declaration);
    else unset.add(declaration);
    this.unset = unset;
  }

  private declarationOf(node: ts.Node): ts.Node | undefined {
    const meaning = meanings.get(node);
    if (meaning?.kind === "local") return meaning.declaration;
    if (!ts.isPropertyAccessExpression(node) || !isThis(node.expression)) return undefined;
    return this.members.find(({ name }) => name?.getText() === node.name.text);
  }
}

export function checkFunction(node: ts.FunctionLikeDeclaration, { name, result }: Callable): void {
  const flow = new Flow();
  flow.visit(node.body);
  if (flow.remaining && result !== "void")
    refuse(node, `\`${name}\` may end without a result`, "return one on every path");
}

export function checkConstructor({ node: { members } }: ClassType): void {
  const flow = new Flow(members);
  for (const field of members.filter(ts.isPropertyDeclaration)) flow.visit(field);
  flow.visit(members.find(ts.isConstructorDeclaration)?.body);
  const field = [...(flow.remaining ?? [])].find(ts.isPropertyDeclaration);
  if (field)
    refuse(
      field,
      `${quote(field.name)} may be left without a value`,
      "give it one here, or on every path of the constructor",
    );
}
