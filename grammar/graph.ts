// The smallest graph in which a word leads from a state to one other at most: the subset construction, then Moore's.
import type { Network } from "./expand.ts";
import { Budget, MAX_GRAPH_WORDS } from "./limits.ts";

export interface State {
  /** The state after each word. */
  arcs: Map<string, number>;
  /** The rules that have a phrase which ends here, rising. */
  ends: number[];
}

/** State 0 begins rule 0, the wake phrases, and state 1 all others. No arc leads to either, and no phrase ends there. */
export type Graph = State[];

export const START_STATES = 2;
const MAX_UNSHARED_WORDS = 16 * MAX_GRAPH_WORDS;
const MAX_STEPS = 128 * MAX_GRAPH_WORDS;

/** A number for each key, in the order in which they come. */
function numbering(): (key: string) => number {
  const numbers = new Map<string, number>();
  return (key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
}

export function determinise({ words, next, starts }: Network): Graph {
  const [steps, size] = [new Budget(MAX_STEPS), new Budget(MAX_UNSHARED_WORDS)];
  const isEnd = (node: number): boolean => node < starts.length;
  /** The ends and the words that these nodes lead to with nothing said. */
  function closure(from: readonly number[]): number[] {
    const found = new Set(from);
    for (const node of found) {
      steps.spend(1 + next[node].length);
      if (words[node] === undefined) for (const target of next[node]) found.add(target);
    }
    return [...found].filter((node) => words[node] !== undefined || isEnd(node)).sort((a, b) => a - b);
  }

  const subsets = [starts.slice(0, 1), starts.slice(1)].map((from) => closure(from).filter((n) => !isEnd(n)));
  const numberOf = numbering();
  // The words of a long list all lead to the same nodes, whose closure is then taken once.
  const known = new Map<string, number>();
  function stateAfter(nodes: number[]): number {
    const key = nodes.join();
    if (!known.has(key)) {
      const subset = closure(nodes);
      known.set(key, START_STATES + numberOf(subset.join()));
      subsets[known.get(key)!] = subset;
    }
    return known.get(key)!;
  }

  const graph: Graph = [];
  for (const subset of subsets) {
    const moves = new Map<string, number[]>();
    for (const node of subset.filter((one) => !isEnd(one))) {
      const word = words[node]!;
      if (!moves.has(word)) moves.set(word, []);
      moves.get(word)!.push(...next[node]);
    }
    size.spend(moves.size);
    const arcs = [...moves.keys()].sort().map((word) => [word, stateAfter(moves.get(word)!)] as const);
    graph.push({ arcs: new Map(arcs), ends: subset.filter(isEnd) });
  }
  return graph;
}

/** Splits classes of states until all of a class have the same future. Each state's words must be in one order. */
export function minimise(graph: Graph): Graph {
  const steps = new Budget(MAX_STEPS);
  const classesBy = (keyOf: (state: State, index: number) => string): number[] =>
    graph.map(keyOf).map(numbering());
  let classes = classesBy(({ arcs, ends }, i) =>
    i < START_STATES ? `${i}` : `${ends} ${[...arcs.keys()].join(" ")}`,
  );
  for (let isSettled = false; !isSettled;) {
    const before = classes;
    classes = classesBy(({ arcs }, i) => {
      steps.spend(1 + arcs.size);
      let key = `${before[i]}`;
      for (const target of arcs.values()) key += ` ${before[target]}`;
      return key;
    });
    isSettled = classes.every((one, i) => one === before[i]);
  }
  const smallest: Graph = [];
  graph.forEach(({ arcs, ends }, i) => {
    smallest[classes[i]] ??= { ends, arcs: new Map([...arcs].map(([word, to]) => [word, classes[to]])) };
  });
  return smallest;
}
