// Finds phrases that sound alike: the same, or but for one phone that is missing or has a near neighbour in its place.
import { PHONES, phonesOf } from "./dictionary.ts";
import type { Phrase } from "./paths.ts";
import type { Lexicon } from "./write.ts";

export interface Likeness {
  phrases: [Phrase, Phrase];
  /** The words that the second has in place of the first's. */
  differing: string[];
  isSame: boolean;
}

/** Consonants that are made in the same manner, and vowels that lie side by side. */
const NEIGHBOURS = [
  ...["P T K", "B D G", "M N NG", "F TH", "V DH", "S Z", "SH ZH CH JH"],
  ...["IY IH", "EH AE", "AA AO AH", "UW UH"],
].map((group) => group.split(" "));
/** A phrase is compared in so many of its pronunciations, and by so many phones: one in more tells little. */
const MOST_WAYS = 4;
const MOST_PHONES = 48;
/** Phrases that are compared with each, of those that are roughly like it. */
const MOST_RIVALS = 8;

const letterOf = (phone: string): string => String.fromCharCode(65 + PHONES.indexOf(phone));
const roughLetterOf = (phone: string): string =>
  letterOf(NEIGHBOURS.find((group) => group.includes(phone))?.[0] ?? phone);
const ROUGH = new Map(PHONES.map((phone) => [letterOf(phone), roughLetterOf(phone)]));

/** What is left of two lists without the beginning and the end that they share. */
function differences(a: readonly string[], b: readonly string[]): string[][] {
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [a, b].map((list) => list.slice(head, list.length - tail));
}

/** Within a rule, a word that may be left out, or a plural, is there so that either form will do. */
const isVariant = ([one, other]: string[]): boolean =>
  one === "" || other === "" || `${one}s` === other || `${other}s` === one;

/** One pair for each difference of words, however many phrases have it. */
export function likenesses(phrases: readonly Phrase[], lexicon: Lexicon): Likeness[] {
  const sounds = new Map(
    [...lexicon].map(([word, ways]) => [
      word,
      [...new Set(ways.map((one) => phonesOf(one).map(letterOf).join("")))].slice(0, MOST_WAYS),
    ]),
  );
  const soundsOf = ({ words }: Phrase): string[] =>
    words.reduce(
      (heads, word) =>
        sounds
          .get(word)!
          .flatMap((tail) => heads.map((head) => head + tail))
          .slice(0, MOST_WAYS),
      [""],
    );
  const spoken = phrases
    .filter(({ words }) => words.reduce((sum, word) => sum + sounds.get(word)![0].length, 0) <= MOST_PHONES)
    .flatMap((phrase) => soundsOf(phrase).map((sound) => ({ phrase, sound })));

  const found = new Map<string, Likeness>();
  function note(first: Phrase, second: Phrase, isSame: boolean): void {
    const [own, differing] = differences(first.words, second.words);
    const texts = [own.join(" "), differing.join(" ")];
    if (texts[0] === texts[1] || (first.rule === second.rule && isVariant(texts))) return;
    const key = texts.sort().join("|");
    if (!found.has(key) || (isSame && !found.get(key)!.isSame))
      found.set(key, { phrases: [first, second], differing, isSame });
  }

  const bySound = new Map(spoken.map(({ phrase, sound }) => [sound, phrase]));
  const byRoughSound = new Map<string, typeof spoken>();
  for (const { phrase, sound } of spoken) {
    const rough = sound.replace(/./g, (letter) => ROUGH.get(letter)!);
    const rivals = byRoughSound.get(rough) ?? [];
    for (const rival of rivals) {
      const [{ length }] = differences([...rival.sound], [...sound]);
      if (length <= 1) note(rival.phrase, phrase, length === 0);
    }
    byRoughSound.set(rough, [...rivals.slice(1 - MOST_RIVALS), { phrase, sound }]);
    for (let at = 0; at < sound.length; at++) {
      const shorter = bySound.get(sound.slice(0, at) + sound.slice(at + 1));
      if (shorter) note(shorter, phrase, false);
    }
  }
  return [...found.values()];
}
