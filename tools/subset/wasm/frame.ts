// What is known while one function is written.
import type ts from "typescript";
import type { Callable, ClassType, ObjectType, Type } from "../types.ts";
import { machineType, type Tables } from "./memory.ts";

/** What the functions of a module share. Whatever is added to a set gets a definition. */
export interface Needs {
  readonly tables: Tables;
  readonly callables: Set<Callable>;
  /** The types that `isSound` walks. */
  readonly walked: Set<ObjectType>;
}

export const SELF = "(local.get $self)";

export class Frame {
  /** The declarations of its locals. */
  readonly locals: string[] = [];
  private readonly names = new Map<ts.Node, string>();

  constructor(
    readonly needs: Needs,
    readonly callable: Callable,
    readonly owner?: ClassType,
  ) {
    callable.parameters.forEach(({ node }, i) => this.names.set(node, `$p${i}`));
  }

  /** A new local, which stands for `declaration` from now on. */
  local(type: Type, declaration?: ts.Node): string {
    const name = `$v${this.locals.length}`;
    this.locals.push(`(local ${name} ${machineType(type)})`);
    if (declaration) this.names.set(declaration, name);
    return name;
  }

  nameOf(declaration: ts.Node): string {
    return this.names.get(declaration)!;
  }

  /** For a value that is used twice: what works it out, and what gives it again. */
  kept(code: string, type: Type): [string, string] {
    const name = this.local(type);
    return [`(local.tee ${name} ${code})`, `(local.get ${name})`];
  }
}
