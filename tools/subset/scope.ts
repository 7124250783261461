import type ts from "typescript";
import { refuse } from "./refusal.ts";
import type { Binding, Callable, ClassType } from "./types.ts";

/** A call whose order among its neighbours C leaves open. */
export interface NestedCall {
  readonly node: ts.Node;
  readonly callee: Callable;
}

/** The names in reach at one place in the source, and the function that the place is in. */
export class Scope {
  private readonly bindings = new Map<string, Binding>();

  constructor(
    readonly nestedCalls: NestedCall[],
    private readonly parent?: Scope,
    readonly callable: Callable | undefined = parent?.callable,
    readonly owner: ClassType | undefined = parent?.owner,
  ) {}

  child(callable = this.callable, owner = this.owner): Scope {
    return new Scope(this.nestedCalls, this, callable, owner);
  }

  define(name: string, binding: Binding): void {
    this.bindings.set(name, binding);
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }

  lookUp(node: ts.Identifier): Binding {
    return (
      this.find(node.text) ??
      refuse(
        node,
        `\`${node.text}\` is not part of the core`,
        "declare it above, or import it from a core file",
      )
    );
  }
}

function changesState(callable: Callable, seen = new Set<Callable>()): boolean {
  if (seen.has(callable)) return false;
  seen.add(callable);
  return callable.writes || [...callable.callees].some((callee) => changesState(callee, seen));
}

/** Once every body is known, refuses the calls whose effects could happen in another order in C. */
export function checkEvaluationOrder(calls: NestedCall[]): void {
  for (const { node, callee } of calls) {
    if (!changesState(callee)) continue;
    refuse(
      node,
      `\`${callee.name}\` changes state inside a larger expression, whose order C leaves open`,
      "put its result in a `const` first",
    );
  }
}
