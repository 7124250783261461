import type ts from "typescript";
import { bindings } from "./meanings.ts";
import { refuse } from "./refusal.ts";
import type { Slice } from "./slice.ts";
import type { Binding, Callable, ClassType } from "./types.ts";

/** A call whose order among its neighbours C leaves open. */
export interface NestedCall {
  readonly node: ts.Node;
  readonly callee: Callable;
}

const RESERVED = /^(vx_|VX_|_)|_$|\W|^(Math|Number|Object|NULL|arguments|(Float32|Int\d+|Uint8)?Array)$/;

/** Refuses a name that C cannot spell, or that could meet one which the generated code uses. */
export function checkName(node: ts.Node, name: string): void {
  if (RESERVED.test(name))
    refuse(
      node,
      `the name \`${name}\` is not free in C and JavaScript`,
      "rename it, with ASCII letters and digits",
    );
}

/** The names in reach at one place in the source, and the function that the place is in. */
export class Scope {
  private readonly bindings = new Map<string, Binding>();

  /** Names that were used here, and found further out. */
  private readonly outerNames = new Set<string>();

  constructor(
    readonly nestedCalls: NestedCall[],
    private readonly parent?: Scope,
    readonly callable: Callable | undefined = parent?.callable,
    readonly owner: ClassType | undefined = parent?.owner,
    /** Set while a constructor's twin is written, which measures in place of allocating. */
    readonly slice: Slice | undefined = parent?.slice,
  ) {}

  child(callable = this.callable, owner = this.owner): Scope {
    return new Scope(this.nestedCalls, this, callable, owner);
  }

  sliced(slice: Slice): Scope {
    return new Scope(this.nestedCalls, this, this.callable, this.owner, slice);
  }

  /** Whether a statement or a declaration is to be translated. */
  keeps(node: ts.Node): boolean {
    return this.slice?.kept.has(node) ?? true;
  }

  define(node: ts.Node, name: string, binding: Binding): void {
    checkName(node, name);
    if (this.bindings.has(name)) refuse(node, `\`${name}\` is declared twice`, "rename one of them");
    if (this.outerNames.has(name))
      refuse(node, `\`${name}\` hides a name that its block has already used`, "rename one of them");
    this.bindings.set(name, binding);
    bindings.set(node, binding);
  }

  find(name: string): Binding | undefined {
    const own = this.bindings.get(name);
    const outer = own ? undefined : this.parent?.find(name);
    if (outer) this.outerNames.add(name);
    return own ?? outer;
  }

  lookUp(node: ts.Identifier): Binding {
    const binding =
      this.find(node.text) ??
      refuse(
        node,
        `\`${node.text}\` is not part of the core`,
        "declare it above, or import it from a core file",
      );
    bindings.set(node, binding);
    return binding;
  }
}

/** A callable and all that it may call, however indirectly. */
export function reachOf(callable: Callable): Set<Callable> {
  const reach = new Set([callable]);
  for (const { callees } of reach) for (const callee of callees) reach.add(callee);
  return reach;
}

export const changesState = (callable: Callable): boolean =>
  [...reachOf(callable)].some(({ writes }) => writes);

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
