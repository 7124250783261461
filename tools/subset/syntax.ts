// Questions about the syntax tree that need no types.
import ts from "typescript";

export const isThis = (node: ts.Node): boolean => node.kind === ts.SyntaxKind.ThisKeyword;

export const isAssignment = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;

/** The node and all that it holds, in the order of the source. */
export function descendants(node: ts.Node | undefined, found: ts.Node[] = []): ts.Node[] {
  if (node) found.push(node);
  node?.forEachChild((child) => void descendants(child, found));
  return found;
}

/** The expressions of which one becomes the value of `node`. */
export function outcomes(node: ts.Expression): ts.Expression[] {
  if (ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node)) return outcomes(node.expression);
  return ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse].flatMap(outcomes) : [node];
}
