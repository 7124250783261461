// "voxedge/phrases/compile": JSGF text to the bytes that `new Phrases` takes. It runs in Node and in browsers.
import { WAKE_STATE } from "../device/core/recognise/phrases/format.ts";
import { MAX_PHRASE_WORDS, MAX_RULES } from "../device/core/recognise/phrases/limits.ts";
import { Dictionary } from "./dictionary.ts";
import { GrammarError, type Warn, located, plainText } from "./error.ts";
import { expand } from "./expand.ts";
import { type Graph, determinise, minimise } from "./graph.ts";
import {
  MAX_DICTIONARY_CHARACTERS,
  MAX_GRAMMAR_CHARACTERS,
  MAX_GRAPH_WORDS,
  counted,
  refuseSize,
} from "./limits.ts";
import { type Grammar, type Rule, VOID, parse, ruleName } from "./parse.ts";
import { Paths, hasLoop } from "./paths.ts";
import { refuseUnknown } from "./unknown.ts";
import { giveWarnings } from "./warnings.ts";
import { type Lexicon, write } from "./write.ts";

export { GrammarError };

export interface CompileOptions {
  /** More pronunciations, a line each, as in CMUdict: "voxedge V AA1 K S EH2 JH". */
  dictionary?: string;
  /** Is told what may not work as meant, such as phrases that sound alike. The default is `console.warn`. */
  onWarning?(message: string): void;
}

function textOf(text: unknown, source: GrammarError["source"], most: number): string {
  if (typeof text !== "string") throw new TypeError(`the ${source} must be a string of its text`);
  if (text.length > most)
    throw new GrammarError(
      `the ${source} has over ${counted(most)} characters; shorten it`,
      undefined,
      source,
    );
  if (text.includes("\0"))
    throw new GrammarError(`the ${source} is not plain text; save it as UTF-8`, undefined, source);
  return plainText(text);
}

/** The wake rule, which is there even if the grammar has none, and then the other public rules. */
function publicRules({ rules }: Grammar): Rule[] {
  const all = [...rules.values()].filter(({ isPublic }) => isPublic);
  if (all.length === 0)
    throw new GrammarError('the grammar has no public rule; write one, such as "public <go> = go left;"');
  const wake = all.find(({ name }) => name === "wake");
  const others = all.filter((rule) => rule !== wake);
  if (others.length >= MAX_RULES)
    refuseSize(
      `it has over ${counted(MAX_RULES - 1)} public rules besides <wake>`,
      others[MAX_RULES - 1].line,
    );
  return [wake ?? { name: "wake", isPublic: false, expansion: VOID, line: 1 }, ...others];
}

function graphOf(grammar: Grammar, rules: readonly Rule[]): Graph {
  const unshared = determinise(expand(grammar, rules));
  if (unshared.every(({ arcs }) => arcs.size === 0))
    throw new GrammarError(
      "no public rule has a phrase that can be said; give one some words",
      rules.at(-1)!.line,
    );
  if (hasLoop(unshared, WAKE_STATE))
    throw new GrammarError(
      "a wake phrase cannot repeat; write <wake> without +, * or recursion",
      rules[0].line,
    );
  const long = new Paths(unshared).ruleLongerThan(MAX_PHRASE_WORDS);
  if (long !== undefined)
    throw new GrammarError(
      `${ruleName(rules[long].name)} has a phrase of over ${MAX_PHRASE_WORDS} words; shorten it`,
      rules[long].line,
    );
  const graph = minimise(unshared);
  const words = graph.reduce((sum, { arcs }) => sum + arcs.size, 0);
  if (words > MAX_GRAPH_WORDS)
    refuseSize(`its phrases need ${counted(words)} words, and the limit is ${counted(MAX_GRAPH_WORDS)}`);
  return graph;
}

function lexiconOf(graph: Graph, { words }: Grammar, dictionary: Dictionary): Lexicon {
  const used = new Set(graph.flatMap(({ arcs }) => [...arcs.keys()]));
  const entries = [...words].filter(([word]) => used.has(word));
  const lexicon = new Map(entries.map(([word]) => [word, dictionary.lookUp(word)]));
  const unknown = entries.filter(([word]) => lexicon.get(word)!.length === 0);
  return unknown.length > 0 ? refuseUnknown(unknown, dictionary) : lexicon;
}

/** Compiles a grammar for `new Phrases`. Throws a GrammarError that gives the line and what to do. */
export function compile(
  text: string,
  { dictionary = "", onWarning = (message) => console.warn(`voxedge: ${message}`) }: CompileOptions = {},
): Uint8Array<ArrayBuffer> {
  const warn: Warn = (message, line) => onWarning(located(message, line));
  const grammar = parse(textOf(text, "grammar", MAX_GRAMMAR_CHARACTERS), warn);
  const pronunciations = new Dictionary(textOf(dictionary, "dictionary", MAX_DICTIONARY_CHARACTERS));
  const rules = publicRules(grammar);
  const graph = graphOf(grammar, rules);
  const lexicon = lexiconOf(graph, grammar, pronunciations);
  const bytes = write(
    graph,
    rules.map(({ name }) => name),
    lexicon,
  );
  giveWarnings({ grammar, rules, graph, lexicon, samples: new Paths(graph).samples() }, warn);
  return bytes;
}
