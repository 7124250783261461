// Reads a compiled grammar by the manual's description, and shares no code with the library.
import { crc32 } from "node:zlib";
import { expect } from "vitest";

const PHONES =
  "AA AE AH AO AW AY B CH D DH EH ER EY F G HH IH IY JH K L M N NG OW OY P R S SH T TH UH UW V W Y Z ZH".split(
    " ",
  );

function phoneOf(byte) {
  const name = PHONES[(byte & 63) - 1];
  return /^[AEIOU]/.test(name) || byte >> 6 ? name + (byte >> 6) : name;
}

/** Puts the length and the checksum right. */
export function resealed(bytes) {
  const copy = Buffer.from(bytes);
  copy.writeUInt32LE(copy.length, 8);
  copy.writeUInt32LE(crc32(copy.subarray(0, -4)), copy.length - 4);
  return copy;
}

export function read(compiled) {
  const bytes = Buffer.from(compiled);
  expect([bytes.toString("latin1", 0, 4), bytes.readUInt16LE(4)]).toEqual(["VXPH", 1]);
  expect(bytes.equals(resealed(bytes))).toBe(true);
  let at = 12;
  const rows = (count, width) =>
    Array.from({ length: count }, () =>
      Array.from({ length: width }, () => bytes.readUInt16LE((at += 2) - 2)),
    );
  const [counts] = rows(1, 7);
  const [states, arcs, ways] = [rows(counts[0] + 1, 3), rows(counts[1], 2), rows(counts[2] + 1, 2)];
  const [starts, lists] = [rows(counts[3] + 1, 1).flat(), rows(counts[4], 1).flat()];
  const [phones, text] = counts.slice(5).map((count) => bytes.subarray(at, (at += count)));
  expect([at + 4, states.at(-1), ways.at(-1), starts.at(-1)]).toEqual([
    ...[bytes.length, [arcs.length, 0, 0], [phones.length, 0], text.length],
  ]);

  const names = starts.slice(1).map((end, i) => text.toString("utf8", starts[i], end));
  const rules = names.slice(0, bytes.readUInt16LE(6));
  const pronunciations = ways.slice(0, -1).map(([first, word], i) => {
    const own = phones.subarray(first, ways[i + 1][0]);
    return { word: names[rules.length + word], bytes: own, phones: Array.from(own, phoneOf).join(" ") };
  });
  const listAt = (first) => lists.slice(first, lists.indexOf(0xffff, first));
  return {
    rules,
    pronunciations,
    states: states.slice(0, -1).map(([first, ends, continues], i) => ({
      arcs: arcs
        .slice(first, states[i + 1][0])
        .map(([row, target]) => ({ ...pronunciations[row], row, target })),
      ends: listAt(ends),
      continues: listAt(continues),
    })),
  };
}

/** The phrases of up to `most` words, sorted, by the name of each rule that has any. */
export function languageOf(compiled, most = 12) {
  const { rules, states } = read(compiled);
  const found = new Map();
  function walk(state, words) {
    for (const rule of states[state].ends.map((number) => rules[number]))
      found.set(rule, (found.get(rule) ?? new Set()).add(words.join(" ")));
    if (words.length === most) return;
    const steps = new Map(states[state].arcs.map((arc) => [`${arc.word} ${arc.target}`, arc]));
    for (const { word, target } of steps.values()) walk(target, [...words, word]);
  }
  for (const start of [0, 1]) walk(start, []);
  return Object.fromEntries([...found].map(([rule, phrases]) => [rule, [...phrases].sort()]));
}
