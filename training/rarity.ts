// `npx tsx training/rarity.ts < TEXT` writes how rare each phone is in an English text, by CMUdict's first pronunciations.
// The shipped table is of the transcripts of LibriSpeech's train-clean-5: `cat train-clean-5/*/*/*.trans.txt`.
import { readFileSync, writeFileSync } from "node:fs";
import { SCORE_PER_NAT } from "../device/core/recognise/phones/scores.ts";
import { Dictionary, PHONES, phonesOf } from "../grammar/dictionary.ts";

const TABLE = new URL("../device/core/recognise/phrases/rarity.ts", import.meta.url);

const dictionary = new Dictionary("");
const said = (
  readFileSync(0, "utf8")
    .toLowerCase()
    .match(/[a-z']+/g) ?? []
).flatMap((word) => phonesOf(dictionary.lookUp(word)[0] ?? ""));
const rarities = PHONES.map((phone) => {
  const count = said.filter((other) => other === phone).length;
  if (count === 0) throw new Error(`the text is too short: it has no word with ${phone}`);
  return Math.round(SCORE_PER_NAT * Math.log(said.length / count));
});

writeFileSync(
  TABLE,
  `// Written by training/rarity.ts, from a text of ${said.length} phones.

/** For each of the network's outputs, the logarithm of how seldom that phone is said, as a score. */
// prettier-ignore
export const PHRASES_RARITY = new Uint8Array([
  0, ${rarities.slice(0, 19).join(", ")},
  ${rarities.slice(19).join(", ")},
]);
`,
);
