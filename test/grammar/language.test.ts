// The compiled graph has the phrases of the grammar, and no others.
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../grammar/compile.ts";
import { grammars, phrasesOf, printed } from "./arbitraries.ts";
import { languageOf, read } from "./layout.ts";

const quietly = (text, dictionary) => compile(text, { dictionary, onWarning() {} });
const phrasesIn = (expansion, most) => languageOf(quietly(`public <a> = ${expansion};`), most).a;

test.each([
  ["go left | stop", ["go left", "stop"]],
  ["go (left | right) [now]", ["go left", "go left now", "go right", "go right now"]],
  ["go left+", ["go left", "go left left"]],
  ["(go left)* stop", ["go left stop", "stop"]],
  ["go+*", ["go", "go go", "go go go"]],
  ["((go*)+)+", ["go", "go go", "go go go"]],
  ["[please]", ["please"]],
  ["go <NULL> left | stop <VOID>", ["go left"]],
  ["stop | go <a>", ["go go stop", "go stop", "stop"]],
  ["go [and <b>]; <b> = <a> | stop", ["go", "go and go", "go and stop"]],
  ["go <a> {tag} <NULL> | stop", ["go go stop", "go stop", "stop"]],
  ['"New  York" | “go left” | "don\\\'t"', ["don't", "go left", "new york"]],
  ["/10/ small | /0.5f/ medium | / 3.14e3 / large | /0/ huge", ["large", "medium", "small"]],
  ["open {a \\} ; | b\n} {c} door+ {d}", ["open door", "open door door"]],
  ["grammar /* ; */ | public // ;\n | import", ["grammar", "import", "public"]],
  ["GO Left | Don’t | CAFE\u0301 | a.m. | constructor", ["a.m.", "café", "constructor", "don't", "go left"]],
])("%s", (expansion, phrases) => expect(phrasesIn(expansion, 3)).toEqual(phrases));

test.each([
  "#JSGF V1.0;\ngrammar toy;\n",
  "\ufeff#JSGF v1.0 UTF-8 en-US;\r\n/** Caf\ufffd\r\n * @author x */\r\ngrammar com.acme.toy;\r\n",
  "// first\r#JSGF; grammar toy;;",
  "grammar toy;",
])("the head %j changes nothing", (head) => {
  expect(compile(`${head}public <go> = go <toy.way>;<way>=left;`)).toEqual(compile("public <go> = go left;"));
});

test("a phrase may be in several rules, which keep the grammar's order and their spelling", () => {
  const bytes = quietly(
    "public <Call Zoë> = yes; public <wake> = hey robot; public <any> = <Call Zoë> | no;",
  );
  expect(read(bytes).rules).toEqual(["wake", "Call Zoë", "any"]);
  expect(languageOf(bytes)).toEqual({ wake: ["hey robot"], "Call Zoë": ["yes"], any: ["no", "yes"] });
});

test("a word has all of CMUdict's pronunciations, and those that are added", () => {
  const dictionary =
    ";;; names\r\n\r\nZORP  Z AO1 R P # a robot\r\nzorp(2)\tz er p\nzero Z IH R OW\nzero Z EH R OW";
  const { pronunciations } = read(quietly("public <a> = two | zero | zorp | too | gdp;", dictionary));
  expect(pronunciations.map(({ word, phones }) => `${word} ${phones}`)).toEqual([
    ...["gdp G IY1 D IY1 P IY1", "two T UW1", "too T UW1", "zorp Z AO1 R P", "zero Z EH1 R OW1"],
    ...["zorp Z ER1 P", "zero Z IH1 R OW0", "zero Z IY1 R OW0"],
  ]);
});

/** What the search relies on. */
function expectWellFormed({ states, pronunciations }) {
  const sounds = pronunciations.map(({ bytes }) => bytes);
  expect(sounds).toEqual(sounds.toSorted(Buffer.compare));
  const futures = states.map(({ arcs, ends, continues }, i) => {
    const rows = arcs.map(({ row }) => row);
    const reached = new Set(arcs.map(({ target }) => target));
    for (const state of reached) for (const { target } of states[state].arcs) reached.add(target);
    const later = new Set([...reached].flatMap((state) => states[state].ends));
    expect({ rows, continues, isAlive: i < 2 || ends.length + later.size > 0 }).toEqual({
      rows: [...new Set(rows)].sort((a, b) => a - b),
      continues: [...later].sort(),
      isAlive: true,
    });
    expect(reached.has(0)).toBe(false);
    return JSON.stringify([ends, arcs.map(({ row, target }) => [row, target])]);
  });
  expect(new Set(futures.slice(2)).size).toBe(states.length - 2);
}

test("grammars at random have the phrases that their equations give, in a well-formed graph", () => {
  const MOST_WORDS = 4;
  let compiled = 0;
  const property = fc.property(grammars, (trees) => {
    let bytes;
    try {
      bytes = quietly(printed(trees));
    } catch (error) {
      // Where a rule ends with an earlier one, which refers to it in the middle, the recursion is not on the right.
      expect(error.message).toMatch(/comes back to itself|no public rule has a phrase/);
      if (!/itself/.test(error.message)) expect(phrasesOf(trees, MOST_WORDS)).toEqual({});
      return;
    }
    compiled++;
    expect(languageOf(bytes, MOST_WORDS)).toEqual(phrasesOf(trees, MOST_WORDS));
    expectWellFormed(read(bytes));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect(compiled).toBeGreaterThan(150);
});
