// Grammars at random, as trees. `printed` gives their text, and `phrasesOf` their meaning by JSGF's definitions.
import fc from "fast-check";
import { resealed } from "./layout.ts";

const NAMES = ["wake", "first", "second", "part"];
const WORDS = ["go", "the", "zero"];

/** A rule refers freely to later ones. It may end with any but `<wake>`, which is right recursion. */
function ruleAt(index) {
  const loops = index > 0 ? ["*", "+"] : [];
  const later = index > 0 ? NAMES.slice(index + 1) : [];
  const leaves = [...WORDS, ...WORDS, "<NULL>", "<VOID>", ...later.map((name) => `<${name}>`)];
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...leaves),
      fc.tuple(fc.constantFrom(" ", "|"), tie("tree"), tie("tree")),
      fc.tuple(fc.constantFrom(" ", "|"), tie("tree"), tie("tree"), tie("tree")),
      fc.tuple(fc.constantFrom("[", ...loops), tie("tree")),
    ),
  }));
  if (index === 0) return tree;
  const again = fc.constantFrom(...NAMES.slice(1).map((name) => `<${name}>`));
  const recursive = fc.tuple(tree, tree, again).map(([base, head, tail]) => ["|", base, [" ", head, tail]]);
  return fc.oneof({ arbitrary: tree, weight: 2 }, { arbitrary: recursive, weight: 1 });
}

export const grammars = fc.tuple(...NAMES.map((_, i) => ruleAt(i)));

/** With brackets only where the order of operators needs them. */
function textOf(tree, tightness = 0) {
  if (typeof tree === "string") return tree;
  const [operator, ...parts] = tree;
  if (operator === "[") return `[${textOf(parts[0])}]`;
  if (parts.length === 1) return textOf(parts[0], 2) + operator;
  const own = operator === "|" ? 0 : 1;
  const text = parts.map((part) => textOf(part, own)).join(operator);
  return own < tightness ? `(${text})` : text;
}

export const printed = (trees) =>
  trees.map((tree, i) => `${i < 3 ? "public " : ""}<${NAMES[i]}> = ${textOf(tree)};\n`).join("");

/** The least sets of phrases, of up to `most` words, that satisfy the rules' equations. */
export function phrasesOf(trees, most) {
  const known = new Map(NAMES.map((name) => [`<${name}>`, []]));
  const fits = (text) => text.split(" ").length - 1 <= most;
  const joined = (heads, tails) => [...new Set(heads.flatMap((a) => tails.map((b) => a + b)))].filter(fits);
  function meaning(tree) {
    if (typeof tree === "string")
      return known.get(tree) ?? { "<NULL>": [""], "<VOID>": [] }[tree] ?? [` ${tree}`];
    const [operator, parts] = [tree[0], tree.slice(1).map(meaning)];
    if (operator === " ") return parts.reduce(joined);
    if (operator === "|") return [...new Set(parts.flat())];
    const optional = [...new Set(["", ...parts[0]])];
    if (operator === "[") return optional;
    return Array(most)
      .fill(optional)
      .reduce(joined, operator === "+" ? parts[0] : [""]);
  }
  const size = () => [...known.values()].flat().length;
  for (let before = -1; before < size();) {
    before = size();
    trees.forEach((tree, i) => known.set(`<${NAMES[i]}>`, meaning(tree)));
  }
  const spoken = (name) =>
    known
      .get(`<${name}>`)
      .filter(Boolean)
      .map((text) => text.slice(1))
      .sort();
  return Object.fromEntries(
    NAMES.slice(0, 3)
      .map((name) => [name, spoken(name)])
      .filter(([, phrases]) => phrases.length > 0),
  );
}

/** A compiled grammar with a few bytes changed, and then its checksum put right. */
export const damaged = (compiled) =>
  fc
    .array(fc.tuple(fc.noBias(fc.nat(compiled.length - 1)), fc.nat(255)), { minLength: 1, maxLength: 8 })
    .map((changes) => resealed(Object.assign(Uint8Array.from(compiled), Object.fromEntries(changes))));
