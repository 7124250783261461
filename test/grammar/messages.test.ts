// What the compiler refuses and warns of.
import { dictionary as CMUDICT } from "cmu-pronouncing-dictionary";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { Phrases } from "../../device/phrases.ts";
import { GrammarError, compile } from "../../grammar/compile.ts";
import { seededRandom } from "../support/audio.ts";
import { grammars, printed } from "./arbitraries.ts";
import { languageOf } from "./layout.ts";

function warningsOf(text, dictionary) {
  const warnings = [];
  compile(text, { dictionary, onWarning: (message) => warnings.push(message) });
  return warnings;
}

function errorOf(text, dictionary) {
  try {
    warningsOf(text, dictionary);
  } catch (error) {
    expect(error).toBeInstanceOf(GrammarError);
    return error;
  }
}

const times = (count, textAt, between = " ") =>
  Array.from({ length: count }, (_, i) => textAt(i)).join(between);

test.each([
  ["public <a> = go\npublic <b> = stop;", 3, /end the rule <a> with ";"/],
  ["public <a> = go |\n stop\n\n", 4, /end the rule <a> with ";"/],
  ["public <a> = go (left\n | right;", 3, /"\(" is not closed; write "\)" before ";"/],
  ["public <a> = go [left);", 3, /"\[" is not closed; write "\]" before "\)"/],
  ["public <a> = go\nleft);", 4, /"\)" closes nothing/],
  ["public <a> = go |\n;", 4, /words are missing before ";"/],
  ["public <a> = go ();", 3, /words are missing before "\)"/],
  ["public <a> go;", 3, /write "=" after <a>/],
  ["public a = go;", 3, /expected a rule, .* and found "a"/],
  ["public <a = go;", 3, /has no ">"/],
  ['/* one\ntwo */ public <a> = "go;', 4, /quotes never end/],
  ["public <a> = go {one\n} left {two;", 4, /tag never ends/],
  ["public <a> = go; /* one", 3, /comment never ends/],
  ["# one\npublic <a> = go;", 3, /begin a comment with \/\//],
  ["public <a> = left/right;", 3, /between alternatives write \|/],
  ["public <a> = /-1/ go;", 3, /a weight is a number from 0 up/],
  ["public <a> = go /2/ left;", 3, /at the start of an alternative/],
  ["import <polite.*>;", 3, /import is not supported; copy the rules/],
  ["public <a> = go;\n<a> = stop;", 4, /<a> is already defined on line 3/],
  ["<NULL> = go;", 3, /cannot be the name of a rule/],
  ["public <a> = go\n<way>;", 4, /there is no rule <way>; add "<way> = …;"/],
  ["public <a> = go <Way>; <way> = left;", 3, /there is no rule <Way>; write <way>/],
  ["public <a> = <other.way>; <way> = left;", 3, /there is no rule <other.way>/],
  ["public <a> = stop |\n<a> go;", 4, /<a> comes back to itself before its end; .* \+ or \*/],
  ["public <a> = go <b>;\n<b> = stop | <a> now;", 4, /<a> comes back to itself before its end/],
  ["public <a> = <a>;", 3, /<a> always comes back to itself, and so never ends/],
  ["public <a> = <c> <b> | stop;\n<b> = go <b>;\n<c> = go [<c>];", 4, /<b> always comes back to itself/],
  ["public <a> = go;\npublic <wake> = hey+ robot;", 4, /a wake phrase cannot repeat/],
  ["public <wake> = hey robot [<wake>];", 3, /a wake phrase cannot repeat/],
  ["public <a> = <VOID> | <NULL>;", 3, /no public rule has a phrase/],
  ["<a> = go;", undefined, /has no public rule/],
  ["public <a> = go\nfrowrad;", 4, /"frowrad" is not in the dictionary; check its spelling.*add its phones/],
  ["public <a> = go forwrad;", 3, /check its spelling \("forward"/],
  ["public <a> = dial 911;", 3, /write numbers as words/],
  ["public <a> = living_room;", 3, /write "living room"/],
  ["public <wake> = hey, robot;", 3, /"hey," is not in the dictionary; write "hey"/],
  ["public <a> = caf\ufffd;", 3, /save the grammar as UTF-8/],
  ["public <a> = __proto__ |\nzorp | blixq;", 3, /Also unknown: "zorp" \(line 4\), "blixq" \(line 4\)$/],
  ["p\0u\0b\0", undefined, /is not plain text; save it as UTF-8/],
])("%j is refused at line %s", (rules, line, message) => {
  const error = errorOf(`#JSGF V1.0;\r\ngrammar test;\r\n${rules}`);
  expect(error).toMatchObject({ line, source: "grammar", message: expect.stringMatching(message) });
  expect(error.message.startsWith(`line ${line}: `)).toBe(line !== undefined);
});

test.each([
  ["#JSGF V2.0;", /^line 1: the version is "V2.0"/],
  ["#JSGF V1.0\ngrammar test;", /^line 1: end the header with ";"/],
  ["\ngrammar;", /^line 2: give the grammar a name/],
])("the head %j is refused", (head, message) => {
  expect(errorOf(`${head} public <a> = go;`).message).toMatch(message);
});

test.each([
  ["zorp", /"zorp" has no phones/],
  ["zorp Z OR P", /"OR" is not a phone; .* AA AE/],
  ["zorp Z1 AO R P", /"Z1" is not a phone/],
  [`zorp ${times(64, () => "Z")}`, /over 63 phones/],
])("the pronunciation %j is refused", (entry, message) => {
  const error = errorOf("public <a> = go;", `# names\n${entry}`);
  expect(error).toMatchObject({ line: 2, source: "dictionary", message: expect.stringMatching(message) });
  expect(error.message).toMatch(/^line 2 of the dictionary: /);
});

test("bytes are not taken for text", () => {
  expect(() => compile(Buffer.from("public <a> = go;"))).toThrow(/the grammar must be a string/);
});

describe("limits", () => {
  const random = seededRandom(1);
  const words = Object.keys(CMUDICT).filter((word, i) => i % 40 === 0 && /^[a-z]+$/.test(word));
  const phrase = () => times(8, () => words[Math.floor(random() * words.length)]);

  test("any 2,000 phrases of eight words fit, and a tenth more do not", () => {
    const phrases = Array.from({ length: 2200 }, phrase);
    const fitting = phrases.slice(0, 2000).sort();
    const bytes = compile(`public <a> = ${fitting.join(" | ")};`, { onWarning() {} });
    expect(languageOf(bytes)).toEqual({ a: fitting });
    expect(errorOf(`public <a> = ${phrases.join(" | ")};`).message).toMatch(
      /too large: its phrases need 1[67],\d+ words, and the limit is 16,000/,
    );
  });

  test("1,023 rules fit, each with a phrase of its own", () => {
    const rules = (count) => times(count, (i) => `public <r${i}> = turn on ${words[i]};`, "\n");
    expect(new Phrases(compile(rules(1023), { onWarning() {} })).rules).toHaveLength(1023);
    expect(errorOf(rules(1024)).message).toMatch(/^line 1024: .* over 1,023 public rules/);
  });

  test("a phrase may have 64 words, brackets and rules may be 100 deep, and choices multiply freely", () => {
    const brackets = `${"[go | go ".repeat(50)}${"[".repeat(50)}go${"]+".repeat(50)}${"]".repeat(50)}`;
    const chain = `<r0>; ${times(99, (i) => `<r${i}> = go | <NULL> <r${i + 1}>;`)} <r99> = go+`;
    for (const rule of [times(64, () => "(go | stop)"), brackets, chain])
      expect(errorOf(`public <a> = ${rule};`)).toBeUndefined();
  });

  const doubling = (last) =>
    `<r0>; ${times(60, (i) => `<r${i}> = <r${i + 1}> <r${i + 1}>;`)} <r60> = ${last}`;
  test.each([
    ["a phrase of 65 words", times(65, () => "go"), /<a> has a phrase of over 64 words/],
    ["brackets", "(".repeat(100_000), /nested more than 100 deep/],
    ["a chain of rules", `<r0>; ${times(5000, (i) => `<r${i}> = <r${i + 1}>;`)} <r5000> = go`, /100 deep/],
    ["rules that double", doubling("go"), /too large: written out/],
    ["rules that double nothing", doubling("[<NULL>]"), /too large: written out/],
    ["a graph that doubles", `(go | stop)* go ${times(40, () => "(go | stop)")}`, /too large: written out/],
    ["options", times(5000, () => "[go]"), /too large: written out/],
    ["unknown words", times(9000, (i) => `w${i}`, "|"), /and 8989 more$/],
    ["a long text", `go /*${" ".repeat(1e6)}*/`, /over 1,000,000 characters/],
  ])("%s is refused", (_, rule, message) =>
    expect(errorOf(`public <a> = ${rule};`).message).toMatch(message),
  );

  test("what the compiled form cannot count is refused", () => {
    const names = Array.from({ length: 1100 }, (_, i) => `w${i}`);
    const dictionary = names.map((name) => `${name} ${times(60, () => "B")}`).join("\n");
    expect(errorOf(`public <a> = ${names.join("|")};`, dictionary).message).toMatch(/over 65,535 phones/);
  });
});

describe("warnings", () => {
  test.each([
    ["public <wake> = (okay | hey) (computer | bob);", /^line 1: the wake phrase "hey bob" is too short/],
    ["public <wake> = [hey] robot;", /the wake phrase "robot" is too short/],
    ["public <wake> = oh a eye;", /"oh a eye" is too short/],
    ["<wake> = hey robot; public <a> = go;", /<wake> wakes nothing; for that, write "public <wake>"/],
    ["public <Wake> = hey robot;", /<Wake> wakes nothing/],
    [
      "public <wake> = hey robot;\npublic <a> = <wake> go;",
      /^line 2: <a> begins with the wake phrase "hey robot"/,
    ],
    ["public <a> = go;\npublic <b> = <VOID>;", /^line 2: <b> has no phrase/],
    ["public <a> = /2/ go | /1/ stop;", /weights are ignored/],
    ["public <a> = go {1} | stop {2};", /tags are ignored/],
    [
      "public <a> = turn right;\npublic <b> = turn write;",
      /^line 2: "turn right" and "turn write" sound the same/,
    ],
    ["public <a> = ice cream | i scream;", /sound the same/],
    ["public <a> = (call | ring) (tim | kim) [now];", /"call kim" and "call tim" sound alike/],
    [
      "public <a> = wait (fifteen | fifty) (minutes | hours);",
      /fifty hours" and "wait fifteen hours" sound alike/,
    ],
    ["public <a> = light; public <b> = lights;", /"light" and "lights" sound alike/],
  ])("%j has one", (text, warning) => {
    const warnings = warningsOf(text).filter((one) => !/"okay bob"/.test(one));
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    "public <wake> = hey robot | alexa; public <a> = turn (on | off) [the] (light | lights) | go (left | right);",
    "public <a> = dial (zero | oh | one | two | three | four | five | six | seven | eight | nine)+;",
    "public <a> = yes | no; public <b> = yes | cancel; <unused> = zorp;",
  ])("%j has none", (text) => expect(warningsOf(text)).toEqual([]));

  test("at most ten of a kind are given, and they go to the console by default", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    compile(
      "public <wake> = one | two | three | four | five | six | red | blue | green | stop | jump | dance;",
    );
    expect(warn.mock.calls.slice(9)).toEqual([
      [expect.stringMatching(/^voxedge: line 1: the wake phrase/)],
      ["voxedge: and 2 more wake phrases are too short"],
    ]);
    warn.mockRestore();
  });
});

test("damaged text either compiles or gets a GrammarError with a line of its own", () => {
  const pieces = [
    ...'()[]<>{}|*+;=/\\"#\n \0é\ud800',
    "//",
    "/*",
    "*/",
    "/0/",
    "<wake>",
    "<first>",
    "public",
    "",
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...pieces)), {
    minLength: 1,
    maxLength: 3,
  });
  const outcomes = new Set();
  const property = fc.property(grammars, edits, (trees, changes) => {
    const text = changes.reduce(
      (old, [where, removed, piece]) => {
        const at = where % old.length;
        return old.slice(0, at) + piece + old.slice(at + removed);
      },
      `#JSGF V1.0;\ngrammar test;\n${printed(trees)}`,
    );
    const error = errorOf(text);
    outcomes.add(error?.message.replace(/line \d+|"[^"]*"|<[^>]*>/g, ""));
    if (error) expect(error.line ?? 1).toBeLessThanOrEqual(text.split("\n").length);
    else expect(new Phrases(compile(text, { onWarning() {} })).rules.length).toBeLessThan(4);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(outcomes).toContain(undefined);
  expect(outcomes.size).toBeGreaterThan(20);
});
