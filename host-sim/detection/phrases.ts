// A compiled grammar as the host's tools need it: its bytes, and which texts are its phrases.
import { readUint16 } from "../../device/core/recognise/commands/format.ts";
import * as format from "../../device/core/recognise/phrases/format.ts";
import type { Phrases } from "../../device/phrases.ts";

interface Contents {
  bytes: Uint8Array;
  rules: readonly string[];
  word(index: number): string;
}

export const contentsOf = (phrases: Phrases): Contents =>
  Reflect.get(phrases, Symbol.for("voxedge.phrases")).call(phrases);

export class WordGraph {
  readonly #contents: Contents;

  constructor(phrases: Phrases) {
    this.#contents = contentsOf(phrases);
  }

  get hasWakes(): boolean {
    return this.#arcsOf(format.WAKE_STATE).length > 0;
  }

  /** The public rules that have just these words as a phrase, `<wake>` apart. */
  rulesOf(words: readonly string[]): string[] {
    const states = words.reduce((from, word) => this.#after(from, word), [format.COMMAND_STATE]);
    return words.length === 0 ? [] : states.flatMap((state) => this.#endsAt(state));
  }

  /** How many words from `from` on make the longest wake phrase, or 0. */
  wakeLength(words: readonly string[], from: number): number {
    let longest = 0;
    let states = [format.WAKE_STATE];
    for (let count = 1; from + count <= words.length && states.length > 0; count++) {
      states = this.#after(states, words[from + count - 1]);
      if (states.some((state) => this.#endsAt(state).length > 0)) longest = count;
    }
    return longest;
  }

  #read(table: number, at: number): number {
    const { bytes } = this.#contents;
    return readUint16(bytes, format.tableAt(bytes, table) + at);
  }

  #arcsOf(state: number): { word: string; target: number }[] {
    const [from, to] = [state, state + 1].map((row) =>
      this.#read(format.TABLE_STATES, row * format.STATE_BYTES),
    );
    return Array.from({ length: to - from }, (_, i) => {
      const at = (from + i) * format.ARC_BYTES;
      const row = this.#read(format.TABLE_ARCS, at) * format.PRONUNCIATION_BYTES;
      return {
        word: this.#contents.word(
          this.#read(format.TABLE_PRONUNCIATIONS, row + format.PRONUNCIATION_WORD_AT),
        ),
        target: this.#read(format.TABLE_ARCS, at + format.ARC_TARGET_AT),
      };
    });
  }

  #after(states: readonly number[], word: string): number[] {
    const arcs = states.flatMap((state) => this.#arcsOf(state)).filter((arc) => arc.word === word);
    return [...new Set(arcs.map(({ target }) => target))];
  }

  #endsAt(state: number): string[] {
    const { rules } = this.#contents;
    const first = this.#read(format.TABLE_STATES, state * format.STATE_BYTES + format.STATE_ENDS_AT);
    const found: string[] = [];
    while (found.length < rules.length) {
      const rule = this.#read(format.TABLE_LISTS, (first + found.length) * format.LIST_ENTRY_BYTES);
      if (rule === format.LIST_END) break;
      found.push(rules[rule]);
    }
    return found;
  }
}
