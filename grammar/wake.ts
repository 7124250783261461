// Warnings about wake phrases.
import { WAKE_RULE, WAKE_STATE } from "../device/core/recognise/phrases/format.ts";
import { syllablesOf } from "./dictionary.ts";
import type { Graph } from "./graph.ts";
import type { Phrase } from "./paths.ts";
import type { Lexicon } from "./write.ts";

/** Less than this is often part of other words. */
export const SAFE_SYLLABLES = 3;
const SAFE_PHONES = 6;

/** Wake phrases that are too short in their quickest pronunciation. The graph must have no loop. */
export function shortWakes(graph: Graph, lexicon: Lexicon): string[][] {
  const found: string[][] = [];
  const followed = new Set<string>();
  function follow(state: number, before: string[], syllablesBefore: number, phonesBefore: number): void {
    for (const [word, target] of graph[state].arcs) {
      const ways = lexicon.get(word)!;
      const syllables = Math.min(...ways.map((one) => syllablesBefore + syllablesOf(one)), SAFE_SYLLABLES);
      const phones = Math.min(...ways.map((one) => phonesBefore + one.length), SAFE_PHONES);
      if (syllables === SAFE_SYLLABLES && phones === SAFE_PHONES) continue;
      if (graph[target].ends.length > 0) found.push([...before, word]);
      const key = `${target} ${syllables} ${phones}`;
      if (!followed.has(key)) follow(target, [...before, word], syllables, phones);
      followed.add(key);
    }
  }
  follow(WAKE_STATE, [], 0, 0);
  return found;
}

/** The wake phrase that a command begins with, if it does. */
export function wakeBefore(graph: Graph, { words, rule }: Phrase): string[] | undefined {
  let state: number | undefined = WAKE_STATE;
  for (let count = 1; rule !== WAKE_RULE && count <= words.length; count++) {
    state = graph[state].arcs.get(words[count - 1]);
    if (state === undefined) return;
    if (graph[state].ends.length > 0) return words.slice(0, count);
  }
}
