import { relative } from "node:path";
import type ts from "typescript";

/** Code that lies outside the subset. */
export class SubsetError extends Error {
  override name = "SubsetError";
}

/** Stops the build with the node's file and line, what is wrong, and what to write instead. */
export function refuse(node: ts.Node, problem: string, advice: string): never {
  const source = node.getSourceFile();
  const line = source.getLineAndCharacterOfPosition(node.getStart()).line + 1;
  throw new SubsetError(`${relative(process.cwd(), source.fileName)}:${line}: ${problem}; ${advice}`);
}

/** The start of a node's text, to name it in a message. */
export function quote(node: ts.Node): string {
  const [firstLine] = node.getText().split("\n");
  return `\`${firstLine.length > 40 ? `${firstLine.slice(0, 40)}…` : firstLine}\``;
}
