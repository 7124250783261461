// The stated limits of a grammar, and the work after which one that would pass them is given up.
import { GrammarError } from "./error.ts";

/** Words in the graph, where phrases share their beginnings and ends. CMUdict has up to four ways to say each. */
export const MAX_GRAPH_WORDS = 16_000;
/** Brackets within brackets, and rules within rules. */
export const MAX_DEPTH = 100;
export const MAX_GRAMMAR_CHARACTERS = 1_000_000;
/** Four times the whole of CMUdict. */
export const MAX_DICTIONARY_CHARACTERS = 16_000_000;

export const counted = (count: number): string => count.toLocaleString("en-US");

export function refuseSize(cause: string, line?: number): never {
  throw new GrammarError(`the grammar is too large: ${cause}; use fewer phrases, or split it in two`, line);
}

/** Counts steps of work, so that a short text which stands for a vast graph is refused in a moment. */
export class Budget {
  #left: number;

  constructor(steps: number) {
    this.#left = steps;
  }

  spend(steps: number, line?: number): void {
    this.#left -= steps;
    if (this.#left < 0)
      refuseSize(`written out, its rules go far past the limit of ${counted(MAX_GRAPH_WORDS)} words`, line);
  }
}
