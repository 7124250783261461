// What the translation found each name to mean, for the analyses that run after it.
import type ts from "typescript";
import type { Binding, Callable, ObjectType, Type, Value } from "./types.ts";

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
/** By a name's declaration, and by each use of it. */
export const bindings = new WeakMap<ts.Node, Binding>();
/** What each expression was translated to, before any widening. */
export const values = new WeakMap<ts.Node, Value>();
