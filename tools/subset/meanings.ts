// What the translation found each name to mean, for the analyses that run after it.
import type ts from "typescript";
import type { Callable, ObjectType, Type } from "./types.ts";

export type Meaning =
  | { kind: "local"; declaration: ts.Node }
  | { kind: "field"; owner: ObjectType; name: string; type: Type }
  | { kind: "call"; callee: Callable }
  | { kind: "new"; type: Type }
  /** An element of an array of objects. */
  | { kind: "item" }
  /** `isSound`, or a test of whether two references are the same: it needs the real objects. */
  | { kind: "opaque" };

export const meanings = new WeakMap<ts.Node, Meaning>();
