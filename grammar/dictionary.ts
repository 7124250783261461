// How words are said: by CMUdict, and by any lines in its form that the user adds.
import { dictionary as CMUDICT } from "cmu-pronouncing-dictionary";
import { PHONE_MASK, STRESS_SHIFT } from "../device/core/recognise/phrases/format.ts";
import { MAX_WORD_PHONES } from "../device/core/recognise/phrases/limits.ts";
import { GrammarError, quoted } from "./error.ts";
import { spellingOf } from "./spelling.ts";

/** A character for each phone, whose code is the phone's byte in the compiled form. Such strings sort as that needs. */
export type Pronunciation = string;

// prettier-ignore
export const PHONES = [
  "AA", "AE", "AH", "AO", "AW", "AY", "B", "CH", "D", "DH", "EH", "ER", "EY", "F", "G", "HH", "IH", "IY", "JH", "K",
  "L", "M", "N", "NG", "OW", "OY", "P", "R", "S", "SH", "T", "TH", "UH", "UW", "V", "W", "Y", "Z", "ZH",
];

const isVowel = (name: string): boolean => /^[AEIOU]/.test(name);
const coded = (index: number, stress: number): string =>
  String.fromCharCode((index + 1) | (stress << STRESS_SHIFT));

/** PocketSphinx's dictionaries give no stress, and there a vowel counts as stressed. */
const CODES = new Map(
  PHONES.flatMap((name, index): [string, string][] => [
    [name, coded(index, Number(isVowel(name)))],
    ...(isVowel(name) ? [0, 1, 2] : []).map((stress): [string, string] => [
      name + stress,
      coded(index, stress),
    ]),
  ]),
);

/** The names of the phones, without their stress. */
export const phonesOf = (pronunciation: Pronunciation): string[] =>
  Array.from(pronunciation, (phone) => PHONES[(phone.charCodeAt(0) & PHONE_MASK) - 1]);

export const syllablesOf = (pronunciation: Pronunciation): number =>
  phonesOf(pronunciation).filter(isVowel).length;

const fieldsOf = (line: string): string[] => line.replace(/(^|\s)(#|;;|\/\/).*/s, "").match(/\S+/g) ?? [];

function inCmudict(word: string): Pronunciation[] {
  const found: Pronunciation[] = [];
  for (let key = word; Object.hasOwn(CMUDICT, key); key = `${word}(${found.length + 1})`)
    found.push(
      fieldsOf(CMUDICT[key])
        .map((name) => CODES.get(name))
        .join(""),
    );
  return found;
}

function readEntry(word: string, names: string[], line: number): Pronunciation {
  const refuse = (message: string): never => {
    throw new GrammarError(message, line, "dictionary");
  };
  if (names.length === 0) refuse(`${quoted(word)} has no phones; write a line such as "robot R OW1 B AA2 T"`);
  if (names.length > MAX_WORD_PHONES)
    refuse(`${quoted(word)} has over ${MAX_WORD_PHONES} phones; make several words of it`);
  const unknown = (name: string): never =>
    refuse(`${quoted(name)} is not a phone; after one word, write any of ${PHONES.join(" ")}`);
  return names.map((name) => CODES.get(name.toUpperCase()) ?? unknown(name)).join("");
}

export class Dictionary {
  readonly #added = new Map<string, Set<Pronunciation>>();

  /** A line has a word, perhaps with a number in brackets, and its phones. */
  constructor(added: string) {
    added.split("\n").forEach((line, i) => {
      const [head, ...names] = fieldsOf(line);
      if (head === undefined) return;
      const word = spellingOf(head.replace(/\(\d+\)$/, ""));
      this.#added.set(word, (this.#added.get(word) ?? new Set()).add(readEntry(word, names, i + 1)));
    });
  }

  /** Every way to say a word, or none. CMUdict writes "café" without its accent. */
  lookUp(word: string): Pronunciation[] {
    const known = inCmudict(word.normalize("NFD").replace(/\p{M}/gu, ""));
    const sounds = new Set(known.map((one) => phonesOf(one).join()));
    const added = [...(this.#added.get(word) ?? [])].filter((one) => !sounds.has(phonesOf(one).join()));
    return [...new Set([...known, ...added])];
  }
}
