// What to say of words that no dictionary has.
import type { Dictionary } from "./dictionary.ts";
import { GrammarError, quoted } from "./error.ts";

const MOST_NAMED = 10;
/** Longer than any word of CMUdict. */
const LONGEST_MENDED = 40;
const LETTERS = [..."abcdefghijklmnopqrstuvwxyz'"];

/** Spellings that one slip would have turned into this one: two letters exchanged, or one missing, extra or wrong. */
function slipsOf(word: string): string[] {
  const cuts = Array.from({ length: word.length + 1 }, (_, at) => [word.slice(0, at), word.slice(at)]);
  return [
    ...cuts.map(([head, tail]) => head + tail.charAt(1) + tail.charAt(0) + tail.slice(2)),
    ...cuts.flatMap(([head, tail]) => LETTERS.map((letter) => head + letter + tail)),
    ...cuts.map(([head, tail]) => head + tail.slice(1)),
    ...cuts.flatMap(([head, tail]) => LETTERS.map((letter) => head + letter + tail.slice(1))),
  ];
}

function remedyFor(word: string, dictionary: Dictionary): string {
  const isKnown = (one: string): boolean => dictionary.lookUp(one).length > 0;
  if (word.includes("\ufffd")) return "save the grammar as UTF-8";
  if (word.startsWith("#")) return "begin a comment with //";
  if (/\d/.test(word)) return "write numbers as words";
  if (word.length > LONGEST_MENDED) return "check its spelling";
  const parts = word.match(/[\p{L}']+/gu) ?? [];
  if (parts.length === 0) return "take it out";
  if (parts.every(isKnown)) return `write ${quoted(parts.join(" "))}`;
  const near = [...new Set(slipsOf(word))].filter(isKnown).slice(0, 3);
  return near.length > 0 ? `check its spelling (${near.map(quoted).join(", ")}?)` : "check its spelling";
}

/** `unknown` has each word with its line. The first gets advice, and the others are named, to be mended in one go. */
export function refuseUnknown(unknown: readonly [string, number][], dictionary: Dictionary): never {
  const [[word, line], ...others] = unknown;
  const named = others.slice(0, MOST_NAMED).map(([other, at]) => `${quoted(other)} (line ${at})`);
  if (others.length > MOST_NAMED) named.push(`and ${others.length - MOST_NAMED} more`);
  throw new GrammarError(
    `${quoted(word)} is not in the dictionary; ${remedyFor(word, dictionary)}, or add its phones in a dictionary ` +
      `of your own${named.length > 0 ? `. Also unknown: ${named.join(", ")}` : ""}`,
    line,
  );
}
