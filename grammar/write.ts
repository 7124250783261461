// Lays a graph out as device/core/recognise/phrases/format.ts describes.
import { CHECKSUM_BYTES } from "../device/core/recognise/commands/format.ts";
import * as format from "../device/core/recognise/phrases/format.ts";
import { writeChecksum } from "../device/sealed.ts";
import type { Pronunciation } from "./dictionary.ts";
import type { Graph } from "./graph.ts";
import { counted, refuseSize } from "./limits.ts";

/** The words of a graph, in the order of the grammar, with every way to say each. */
export type Lexicon = ReadonlyMap<string, readonly Pronunciation[]>;

const MAX_COUNT = 0xffff;

/** For each state, the rules that have a longer phrase through it, rising. */
function continuing(graph: Graph, rules: number): number[][] {
  const before = graph.map(() => new Set<number>());
  const lasts = Array.from({ length: rules }, () => new Set<number>());
  graph.forEach(({ arcs }, state) => arcs.forEach((target) => before[target].add(state)));
  graph.forEach(({ ends }, state) =>
    ends.forEach((rule) => before[state].forEach((one) => lasts[rule].add(one))),
  );
  const lists = graph.map((): number[] => []);
  lasts.forEach((states, rule) => {
    for (const state of states) {
      lists[state].push(rule);
      for (const earlier of before[state]) states.add(earlier);
    }
  });
  return lists;
}

/** Where each piece begins when they are laid end to end, and where the last ends. */
function offsetsOf(pieces: readonly { length: number }[]): number[] {
  const offsets = [0];
  for (const { length } of pieces) offsets.push(offsets.at(-1)! + length);
  return offsets;
}

export function write(graph: Graph, rules: readonly string[], lexicon: Lexicon): Uint8Array<ArrayBuffer> {
  // The sort is stable, so of words that sound the same, the one that the grammar names first comes first.
  const rows = [...lexicon]
    .flatMap(([word, ways], index) => ways.map((phones) => ({ word, index, phones })))
    .sort((a, b) => Number(a.phones > b.phones) - Number(a.phones < b.phones));
  const rowsOf = new Map([...lexicon.keys()].map((word): [string, number[]] => [word, []]));
  rows.forEach(({ word }, row) => rowsOf.get(word)!.push(row));
  const arcCount = graph.reduce(
    (sum, { arcs }) => [...arcs.keys()].reduce((own, word) => own + rowsOf.get(word)!.length, sum),
    0,
  );
  const check = (count: number, what: string): number =>
    count <= MAX_COUNT ? count : refuseSize(`it needs over ${counted(MAX_COUNT)} ${what}`);
  check(arcCount, "words, when each way to say one is counted");
  const arcs = graph.map((state) =>
    [...state.arcs]
      .flatMap(([word, target]) => rowsOf.get(word)!.map((row) => [row, target]))
      .sort(([a], [b]) => a - b),
  );

  const lists: number[] = [];
  const listsAt = new Map<string, number>();
  function listAt(list: number[]): number {
    const key = list.join();
    if (!listsAt.has(key)) {
      listsAt.set(key, lists.length);
      check(lists.push(...list, format.LIST_END), "entries to tell its rules apart");
    }
    return listsAt.get(key)!;
  }

  const names = [...rules, ...lexicon.keys()].map((name) => new TextEncoder().encode(name));
  const [firstArcs, firstPhones, firstLetters] = [arcs, rows.map(({ phones }) => phones), names].map(
    offsetsOf,
  );
  const continues = continuing(graph, rules.length);
  const states = graph.flatMap(({ ends }, i) => [firstArcs[i], listAt(ends), listAt(continues[i])]);
  const counts = [
    ...[graph.length, arcCount, rows.length, names.length, lists.length],
    check(firstPhones.at(-1)!, "phones for its different words"),
    check(firstLetters.at(-1)!, "letters for its different words and rules"),
  ];
  const numbers = [
    ...counts,
    ...[...states, arcCount, 0, 0],
    ...arcs.flat(2),
    ...[...rows.flatMap(({ index }, row) => [firstPhones[row], index]), firstPhones.at(-1)!, 0],
    ...firstLetters,
    ...lists,
  ];

  const phonesAt = format.STATE_COUNT_AT + 2 * numbers.length;
  const textAt = phonesAt + firstPhones.at(-1)!;
  const bytes = new Uint8Array(textAt + firstLetters.at(-1)! + CHECKSUM_BYTES);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, format.PHRASES_MAGIC, true);
  view.setUint16(format.PHRASES_VERSION_AT, format.PHRASES_VERSION, true);
  view.setUint16(format.RULE_COUNT_AT, rules.length, true);
  view.setUint32(format.PHRASES_LENGTH_AT, bytes.length, true);
  numbers.forEach((number, i) => view.setUint16(format.STATE_COUNT_AT + 2 * i, number, true));
  rows.forEach(({ phones }, row) =>
    bytes.set(
      Array.from(phones, (phone) => phone.charCodeAt(0)),
      phonesAt + firstPhones[row],
    ),
  );
  names.forEach((name, i) => bytes.set(name, textAt + firstLetters[i]));
  writeChecksum(bytes);
  return bytes;
}
