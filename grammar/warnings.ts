// What is worth saying of a grammar that compiles.
import { likenesses } from "./alike.ts";
import { type Warn, quoted } from "./error.ts";
import type { Graph } from "./graph.ts";
import { type Grammar, type Rule, ruleName } from "./parse.ts";
import type { Phrase } from "./paths.ts";
import { SAFE_SYLLABLES, shortWakes, wakeBefore } from "./wake.ts";
import type { Lexicon } from "./write.ts";

const MOST_OF_A_KIND = 10;

export interface Compiled {
  grammar: Grammar;
  /** By their numbers in the graph. */
  rules: readonly Rule[];
  graph: Graph;
  lexicon: Lexicon;
  samples: readonly Phrase[];
}

const said = (words: readonly string[]): string => quoted(words.join(" "));

export function giveWarnings({ grammar, rules, graph, lexicon, samples }: Compiled, warn: Warn): void {
  function warnOfEach<T>(items: readonly T[], kind: string, warningOf: (item: T) => Parameters<Warn>): void {
    for (const item of items.slice(0, MOST_OF_A_KIND)) warn(...warningOf(item));
    if (items.length > MOST_OF_A_KIND) warn(`and ${items.length - MOST_OF_A_KIND} more ${kind}`);
  }

  for (const { name, isPublic, line } of grammar.rules.values())
    if (name.toLowerCase() === "wake" && !(isPublic && name === "wake"))
      warn(`${ruleName(name)} wakes nothing; for that, write "public <wake>"`, line);

  const heard = new Set(graph.flatMap(({ ends }) => ends));
  warnOfEach(
    rules.filter(({ isPublic }, number) => isPublic && !heard.has(number)),
    "rules have no phrase",
    ({ name, line }) => [`${ruleName(name)} has no phrase that can be said`, line],
  );

  warnOfEach(shortWakes(graph, lexicon), "wake phrases are too short", (words) => [
    `the wake phrase ${said(words)} is too short to be safe from other talk; use ${SAFE_SYLLABLES} or more full syllables, best 4`,
    rules[0].line,
  ]);

  const woken = new Map(samples.filter((one) => wakeBefore(graph, one)).map((one) => [one.rule, one]));
  warnOfEach([...woken.values()], "rules begin with a wake phrase", (phrase) => [
    `${ruleName(rules[phrase.rule].name)} begins with the wake phrase ${said(wakeBefore(graph, phrase)!)}; leave that out, as only what follows it is matched`,
    rules[phrase.rule].line,
  ]);

  warnOfEach(
    likenesses(samples, lexicon),
    "pairs sound alike",
    ({ phrases: [one, other], differing, isSame }) => [
      `${said(one.words)} and ${said(other.words)} sound ${isSame ? "the same" : "alike"}; if the difference matters, reword one`,
      Math.max(...differing.map((word) => grammar.words.get(word)!), 0) || rules[other.rule].line,
    ],
  );
}
