// Finds the part of a class's constructor, and of all those that it runs, on which its memory depends.
import ts from "typescript";
import { meanings } from "./meanings.ts";
import { quote, refuse } from "./refusal.ts";
import { changesState, reachOf } from "./scope.ts";
import { descendants, isThis, outcomes } from "./syntax.ts";
import { type Callable, type ClassType, isArray, isClass, type ObjectType, type Type } from "./types.ts";

/** A local or a parameter by its declaration, or a field, of whichever object, by its name. */
type Variable = ts.Node | string;

const ADVICE = "work sizes out from the constructor's arguments, in the constructor itself";

const fieldOf = (owner: ObjectType, name: string): string =>
  `${(isClass(owner) && owner.shape?.fields.has(name) ? owner.shape : owner).cName}.${name}`;

function variableOf(node: ts.Node): Variable | undefined {
  if (ts.isNonNullExpression(node) || ts.isParenthesizedExpression(node)) return variableOf(node.expression);
  const meaning = meanings.get(node);
  if (meaning?.kind === "local") return meaning.declaration;
  return meaning?.kind === "field" ? fieldOf(meaning.owner, meaning.name) : undefined;
}

/** What an expression assigns to or counts, if anything. */
function targetOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return /\+\+|--/.test(ts.tokenToString(node.operator)!) ? node.operand : undefined;
  const kind = ts.isBinaryExpression(node) ? node.operatorToken.kind : ts.SyntaxKind.Unknown;
  const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
  return assigns ? (node as ts.BinaryExpression).left : undefined;
}

/** The initialisers and the constructor. */
export const constructionOf = ({ node }: ClassType): ts.Node[] =>
  node.members.filter((member) => ts.isPropertyDeclaration(member) || ts.isConstructorDeclaration(member));

const allocates = (node: ts.Expression): boolean => outcomes(node).some(ts.isNewExpression);

export class Slice {
  readonly classes: Set<ClassType>;
  /** The statements and declarations that stay. */
  readonly kept = new Set<ts.Node>();
  readonly needed = new Set<Variable>();
  /** The classes whose objects are read by others, and so must outlast their constructor. */
  readonly shared = new Set<ObjectType>();
  /** Those of the needed variables of which more is asked than whether they are null. */
  private readonly opened = new Set<Variable>();
  private readonly called = new Set<Callable>();
  private current: ClassType;

  constructor(root: ClassType) {
    this.classes = new Set([root]);
    this.current = root;
    const size = (): number => this.kept.size + this.needed.size + this.opened.size;
    for (let before = -1; before < size();) {
      before = size();
      for (const type of this.classes) this.construction(type);
    }
    for (const type of this.classes) this.checkDropped(type);
  }

  isShared(type: ClassType): boolean {
    return this.shared.has(type) || (type.shape !== undefined && this.shared.has(type.shape));
  }

  private construction(type: ClassType): void {
    this.current = type;
    for (const member of constructionOf(type)) {
      if (ts.isConstructorDeclaration(member)) this.statement(member.body!, false);
      else if (ts.isPropertyDeclaration(member) && member.initializer)
        this.assignment(member, fieldOf(type, member.name.getText()), member.initializer);
    }
  }

  private assignment(node: ts.Node, variable: Variable | undefined, value?: ts.Expression): boolean {
    if (!this.needed.has(variable!) && !(value && allocates(value))) return false;
    this.kept.add(node);
    this.use(value, this.opened.has(variable!));
    return true;
  }

  private effect(node: ts.Expression): boolean {
    const target = targetOf(node);
    if (!target) return false;
    const value = ts.isBinaryExpression(node) ? node.right : undefined;
    const variable = variableOf(ts.isElementAccessExpression(target) ? target.expression : target);
    if (ts.isElementAccessExpression(target) && !meanings.has(target)) {
      if (this.opened.has(variable!))
        refuse(node, `memory depends on ${quote(target)}, which changes`, ADVICE);
      return false;
    }
    if (!this.assignment(node, variable, value)) return false;
    if (!ts.isPropertyAccessExpression(target) || !isThis(target.expression)) this.use(target, false);
    return true;
  }

  /** Whether the statement stays. `looping` says that the innermost loop around it does. */
  private statement(node: ts.Statement | undefined, looping: boolean): boolean {
    if (!node) return false;
    let stays: boolean[] = [];
    if (ts.isBlock(node)) stays = node.statements.map((child) => this.statement(child, looping));
    else if (ts.isVariableStatement(node))
      stays = node.declarationList.declarations.map((item) => this.assignment(item, item, item.initializer));
    else if (ts.isExpressionStatement(node)) stays = [this.effect(node.expression)];
    else if (ts.isBreakOrContinueStatement(node)) stays = [looping];
    else if (ts.isIfStatement(node)) {
      stays = [node.thenStatement, node.elseStatement].map((branch) => this.statement(branch, looping));
      if (stays.includes(true)) this.use(node.expression, true);
    } else if (ts.isWhileStatement(node) || ts.isForStatement(node)) {
      const head = ts.isForStatement(node)
        ? [node.initializer, node.condition, node.incrementor]
        : [node.expression];
      stays = head.map(
        (part) => part !== undefined && !ts.isVariableDeclarationList(part) && this.effect(part),
      );
      stays.push(this.statement(node.statement, this.kept.has(node)));
      if (stays.includes(true)) for (const part of head) this.use(part, true);
    }
    if (stays.includes(true)) this.kept.add(node);
    return stays.includes(true);
  }

  /** Notes all that `node` reads. Unless `open`, it matters only whether its value is null. */
  private use(node: ts.Node | undefined, open: boolean, inCallee = false): void {
    if (!node) return;
    const meaning = meanings.get(node);
    const variable = variableOf(node);
    if (variable) this.needed.add(variable);
    if (variable && open) this.opened.add(variable);
    if (meaning?.kind === "field") {
      const { expression } = node as ts.PropertyAccessExpression;
      if (inCallee || !isThis(expression)) this.shared.add(meaning.owner);
      if (!isThis(expression)) this.use(expression, true, inCallee);
    } else if (meaning?.kind === "new") {
      this.allocation(node as ts.NewExpression, meaning.type, open);
    } else if (ts.isConditionalExpression(node)) {
      this.use(node.condition, true, inCallee);
      for (const branch of [node.whenTrue, node.whenFalse]) this.use(branch, open, inCallee);
    } else if (ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node)) {
      this.use(node.expression, open, inCallee);
    } else {
      if (meaning?.kind === "call") this.call(node, meaning.callee);
      if (meaning?.kind === "opaque")
        refuse(node, `memory depends on ${quote(node)}, which cannot be known beforehand`, ADVICE);
      if (isThis(node) && !inCallee) this.shared.add(this.current);
      const sides = ts.isBinaryExpression(node) ? [node.left, node.right] : [];
      const nullTest = sides.some(({ kind }) => kind === ts.SyntaxKind.NullKeyword);
      node.forEachChild((child) => this.use(child, !nullTest, inCallee));
    }
  }

  private allocation(node: ts.NewExpression, type: Type, open: boolean): void {
    if (open && isArray(type)) refuse(node, "memory depends on what this array holds", ADVICE);
    if (!isClass(type)) return this.use(node.arguments![0], true);
    this.classes.add(type);
    type.create!.parameters.forEach((parameter, i) => {
      if (this.needed.has(parameter.node)) this.use(node.arguments![i], this.opened.has(parameter.node));
    });
  }

  private call(node: ts.Node, callee: Callable): void {
    if (changesState(callee))
      refuse(node, `memory depends on \`${callee.name}\`, which changes state`, ADVICE);
    for (const reached of reachOf(callee)) {
      if (reached.receiver) this.shared.add(reached.receiver);
      if (this.called.has(reached)) continue;
      this.called.add(reached);
      this.use(reached.body, true, true);
    }
  }

  /** Calls for their effect are dropped, so none may set a field that the rest reads. */
  private checkDropped(type: ClassType): void {
    for (const node of constructionOf(type).flatMap((member) => descendants(member))) {
      const meaning = meanings.get(node);
      if (meaning?.kind !== "call") continue;
      for (const inner of [...reachOf(meaning.callee)].flatMap(({ body }) => descendants(body))) {
        const target = targetOf(inner);
        const variable = target && variableOf(target);
        if (typeof variable === "string" && this.needed.has(variable))
          refuse(node, `memory depends on ${quote(target!)}, which \`${meaning.callee.name}\` sets`, ADVICE);
      }
    }
  }
}
