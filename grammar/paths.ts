// Ways through a graph. It may hold endlessly many phrases, so each word of it is stood for by its shortest one.
import { type Graph, START_STATES } from "./graph.ts";

export interface Phrase {
  words: string[];
  /** The first rule that has it. */
  rule: number;
}

/** The word and the state that are one step nearer to where a search began, and how many steps that is away. */
interface Step {
  word: string;
  state: number;
  distance: number;
}

function search(from: readonly number[], arcs: readonly Iterable<[string, number]>[]): Map<number, Step> {
  const steps = new Map(from.map((state) => [state, { word: "", state, distance: 0 }]));
  for (const [state, { distance }] of steps)
    for (const [word, other] of arcs[state])
      if (!steps.has(other)) steps.set(other, { word, state, distance: distance + 1 });
  return steps;
}

function follow(steps: Map<number, Step>, from: number): { words: string[]; state: number } {
  const words: string[] = [];
  let step = steps.get(from)!;
  for (; step.distance > 0; step = steps.get(step.state)!) words.push(step.word);
  return { words, state: step.state };
}

export class Paths {
  readonly #graph: Graph;
  readonly #toStart: Map<number, Step>;
  readonly #toEnd: Map<number, Step>;

  constructor(graph: Graph) {
    const backwards = graph.map((): [string, number][] => []);
    graph.forEach(({ arcs }, state) => arcs.forEach((target, word) => backwards[target].push([word, state])));
    const states = [...graph.keys()];
    this.#graph = graph;
    this.#toStart = search(
      states.slice(0, START_STATES),
      graph.map(({ arcs }) => arcs),
    );
    this.#toEnd = search(
      states.filter((state) => graph[state].ends.length > 0),
      backwards,
    );
  }

  /** A rule with a word that no phrase of this length or less has, if there is one. */
  ruleLongerThan(words: number): number | undefined {
    for (const [state, { distance }] of this.#toEnd)
      if (distance + this.#toStart.get(state)!.distance > words) return this.#onwards([], state).rule;
  }

  /** For each arc, the shortest phrase that takes it, once. */
  samples(): Phrase[] {
    const phrases = new Map<string, Phrase>();
    this.#graph.forEach(({ arcs }, state) => {
      const before = follow(this.#toStart, state).words.reverse();
      for (const [word, target] of arcs) {
        const phrase = this.#onwards([...before, word], target);
        phrases.set([phrase.rule, ...phrase.words].join(" "), phrase);
      }
    });
    return [...phrases.values()];
  }

  #onwards(before: string[], from: number): Phrase {
    const { words, state } = follow(this.#toEnd, from);
    return { words: [...before, ...words], rule: this.#graph[state].ends[0] };
  }
}

/** Whether a path from this state can come back to a state that it has passed. */
export function hasLoop(graph: Graph, start: number): boolean {
  const reached = new Set([start]);
  const entering = graph.map(() => 0);
  for (const state of reached)
    for (const target of graph[state].arcs.values()) {
      reached.add(target);
      entering[target]++;
    }
  const freed = [start];
  for (const state of freed)
    for (const target of graph[state].arcs.values()) if (--entering[target] === 0) freed.push(target);
  return freed.length < reached.size;
}
