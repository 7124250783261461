// Writes the public rules out as one network of words, in which a node may lead on to others without a word.
import { GrammarError } from "./error.ts";
import { Budget, MAX_DEPTH, MAX_GRAPH_WORDS } from "./limits.ts";
import { type Expansion, type Grammar, type Reference, type Rule, ruleName } from "./parse.ts";

export interface Network {
  /** By node: the word that leaves it, if one does, and the nodes that follow. None of those is a dead end. */
  words: (string | undefined)[];
  next: number[][];
  /** The first node of each rule that was given. The last node of rule `i` is node `i`. */
  starts: number[];
}

/** A pair of brackets is at most a repeat, a choice of nothing, a choice and a sequence. */
const MAX_NESTED_EXPANSIONS = 4 * (MAX_DEPTH + 1);
const MAX_EXPANSIONS = 16 * MAX_GRAPH_WORDS;

/** The nodes from which any of `ends` can be reached. */
function leadingTo(ends: readonly number[], next: readonly (readonly number[])[]): Set<number> {
  const before = next.map((): number[] => []);
  next.forEach((targets, node) => targets.forEach((target) => before[target].push(node)));
  const found = new Set(ends);
  for (const node of found) for (const earlier of before[node]) found.add(earlier);
  return found;
}

/**
 * It works from the end of a phrase to its start. So a rule that is met again with the same node after it is either
 * shared, or right recursion, and both are a step to the node that it already has.
 */
class Expander {
  readonly words: (string | undefined)[] = [];
  readonly next: number[][] = [];
  /** Nodes of `<VOID>`, and those at which a rule comes back to itself. */
  readonly voids: number[] = [];
  readonly returns: [number, Reference][] = [];
  readonly #rules: Grammar["rules"];
  readonly #budget = new Budget(MAX_EXPANSIONS);
  readonly #entries = new Map<Rule, Map<number, number>>();
  /** The rules that are being written out, with the node after each. */
  readonly #open = new Map<Rule, number>();
  #line = 0;

  constructor(rules: Grammar["rules"]) {
    this.#rules = rules;
  }

  node(next: number[], word?: string): number {
    this.words.push(word);
    return this.next.push(next) - 1;
  }

  rule(rule: Rule, after: number, depth = 0): number {
    if (depth === 0) this.#line = rule.line;
    const entries = this.#entries.get(rule) ?? new Map<number, number>();
    if (entries.has(after)) return entries.get(after)!;
    const entry = this.node([]);
    this.#entries.set(rule, entries.set(after, entry));
    this.#open.set(rule, after);
    this.next[entry].push(this.#expand(rule.expansion, after, depth + 1));
    this.#open.delete(rule);
    return entry;
  }

  #expand(expansion: Expansion, after: number, depth: number): number {
    this.#budget.spend(1, this.#line);
    if (depth > MAX_NESTED_EXPANSIONS)
      throw new GrammarError(
        `rules and brackets are nested more than ${MAX_DEPTH} deep; use fewer`,
        this.#line,
      );
    switch (expansion.kind) {
      case "word":
        return this.node([after], expansion.word);
      case "sequence":
        return expansion.parts.reduceRight((rest, part) => this.#expand(part, rest, depth + 1), after);
      case "choice": {
        const node = this.node(expansion.parts.map((part) => this.#expand(part, after, depth + 1)));
        if (expansion.parts.length === 0) this.voids.push(node);
        return node;
      }
      case "repeat": {
        const again = this.node([after]);
        const first = this.#expand(expansion.part, again, depth + 1);
        this.next[again].push(first);
        return expansion.optional ? again : first;
      }
      case "reference":
        return this.#refer(expansion, after, depth);
    }
  }

  #refer(reference: Reference, after: number, depth: number): number {
    const rule = this.#rules.get(reference.name)!;
    const isOpen = this.#open.has(rule);
    if (isOpen && this.#open.get(rule) !== after)
      throw new GrammarError(
        `${ruleName(rule.name)} comes back to itself before its end; refer to it last, or repeat with + or *`,
        reference.line,
      );
    const entry = this.rule(rule, after, depth);
    if (isOpen) this.returns.push([entry, reference]);
    return entry;
  }
}

export function expand({ rules }: Grammar, wanted: readonly Rule[]): Network {
  const expander = new Expander(rules);
  const { words, next, voids, returns } = expander;
  const ends = wanted.map(() => expander.node([]));
  const starts = wanted.map((rule, i) => expander.rule(rule, ends[i]));

  const finite = leadingTo([...ends, ...voids], next);
  const [, endless] = returns.find(([node]) => !finite.has(node)) ?? [];
  if (endless)
    throw new GrammarError(
      `${ruleName(endless.name)} always comes back to itself, and so never ends; put this reference in [ ], or add an alternative without it`,
      endless.line,
    );
  const live = leadingTo(ends, next);
  return { words, starts, next: next.map((targets) => targets.filter((target) => live.has(target))) };
}
