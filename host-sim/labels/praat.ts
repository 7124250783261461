// Reads a TextGrid. As Praat does, it heeds only the quoted texts and the numbers that stand alone, which are the
// same in the long form and the short.
import { InputError } from "../errors.ts";
import { withoutSilence } from "./silence.ts";
import type { Label } from "./span.ts";
import { spanAt, timeAt } from "./time.ts";

const TOKEN = /"((?:[^"]|"")*)"|![^\n]*|[^\s"]+/g;
/** In order of preference. */
const SPEECH_TIERS = [/^(speech|vad|silences)$/i, /^(utterance|sentence|phrase)s?$/i, /^words?$/i];

interface Tier {
  name: string;
  intervals: boolean;
  labels: Label[];
}

export const isPraat = (text: string): boolean => /^\s*(File type = )?"ooTextFile/.test(text);

function readTiers(text: string): Tier[] {
  const tokens = [...text.matchAll(TOKEN)].filter(
    ([token, quoted]) => quoted !== undefined || /^[-+\d]/.test(token),
  );
  let at = 0;
  function next(wanted: "a text" | "a number"): string {
    const token = tokens.at(at++);
    if (!token) throw new InputError("its TextGrid is cut short");
    if ((token[1] !== undefined) === (wanted === "a text"))
      return token[1]?.replaceAll('""', '"') ?? token[0];
    throw new InputError(`line ${text.slice(0, token.index).split("\n").length}: expected ${wanted}`);
  }
  /** The count follows the start and the end of the whole. */
  function each<T>(read: (number: number) => T): T[] {
    const count = Number([next("a number"), next("a number"), next("a number")][2]);
    const items: T[] = [];
    while (items.length < count) items.push(read(items.length + 1));
    return items;
  }

  const [, kind] = [next("a text"), next("a text")];
  if (kind !== "TextGrid")
    throw new InputError(`is a Praat file of kind ${JSON.stringify(kind.slice(0, 40))}, not a TextGrid`);
  if (text.includes("tiers? <absent>")) return [];
  const tiers = each(() => {
    const intervals = next("a text") === "IntervalTier";
    const name = next("a text");
    const labels = each((number) => {
      const where = `tier ${JSON.stringify(name.slice(0, 40))}, interval ${number}`;
      const start = timeAt(where, next("a number"));
      const end = intervals ? timeAt(where, next("a number")) : start;
      return { ...spanAt(where, start, end), text: next("a text").trim() };
    });
    return { name, intervals, labels };
  });
  if (at < tokens.length) throw new InputError("its TextGrid holds more than its sizes say");
  return tiers;
}

/** The intervals with a text, on the tiers that are named for speech or else on the only tier that has any. */
export function parseTextGrid(text: string): Label[] {
  const tiers = readTiers(text);
  const marked = ({ labels }: Tier): Label[] => labels.filter((label) => label.text !== "");
  const stretches = tiers.filter(({ intervals }) => intervals);
  const named = SPEECH_TIERS.map((pattern) => stretches.filter(({ name }) => pattern.test(name))).find(
    (some) => some.length > 0,
  );
  const wakes = stretches.filter(({ name }) => name === "wakes");
  const chosen = named?.concat(wakes) ?? stretches.filter((tier) => marked(tier).length > 0);
  if (!named && chosen.length > 1)
    throw new InputError(
      `has the tiers ${chosen.map(({ name }) => JSON.stringify(name.slice(0, 40))).join(", ")}; name those that mark speech "speech"`,
    );
  return chosen.length > 0 ? chosen.flatMap((tier) => withoutSilence(marked(tier))) : tiers.flatMap(marked);
}
