// What the translation found each name to mean, for the analyses that run after it.
import type ts from "typescript";
import type { Callable, ObjectType, Type } from "./types.ts";

export type Meaning =
  | { kind: "local"; declaration: ts.Node }
  | { kind: "field"; owner: ObjectType; name: string; type: Type }
  | { kind: "call"; callee: Callable };

export const meanings = new WeakMap<ts.Node, Meaning>();
