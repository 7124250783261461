// The search against one that lists every phrase and aligns each by itself.
import fc from "fast-check";
import { expect, test } from "vitest";
import * as layout from "../../../device/core/recognise/phrases/hypotheses.ts";
import { COMMAND_STATE } from "../../../device/core/recognise/phrases/format.ts";
import { Graph } from "../../../device/core/recognise/phrases/graph.ts";
import { PhraseSearch } from "../../../device/core/recognise/phrases/search.ts";
import { Text } from "../../../device/core/recognise/phrases/trails.ts";
import { Phrases } from "../../../device/phrases.ts";
import { compile } from "../../../grammar/compile.ts";
import { seededRandom } from "../../support/audio.ts";
import { PHONES } from "./scripted.ts";

const REWARD = 20;
const nameOf = (word) => `zq${word.join("").toLowerCase()}`;

function grammarOf(words, rule) {
  const dictionary = words.map((word) => `${nameOf(word)} ${word.join(" ")}`).join("\n");
  const text = `#JSGF V1.0; grammar test; public <a> = ${rule};`;
  return new Phrases(compile(text, { dictionary, onWarning() {} }))[Symbol.for("voxedge.phrases")]();
}

/** The best whole phrase after these steps, each of which has a gain for every output. */
function searched({ bytes, word }, steps, capacity = 255) {
  const evidence = { bestEntering: 1000 };
  const graph = new Graph();
  graph.borrow(bytes, bytes.length, Uint8Array.of(1, 1), 2);
  const search = Object.assign(new PhraseSearch(graph, evidence, capacity), {
    deepestSlump: 20000,
    longestSilence: 999,
  });
  search.enter(COMMAND_STATE, 0);
  for (const staying of steps) {
    Object.assign(evidence, { staying, entering: staying.map((gain) => gain + REWARD) });
    search.step();
  }
  const { rows, end } = search.hypotheses;
  let best = { score: -Infinity };
  for (let row = 0; row < end; row += layout.ROW_LENGTH) {
    const score = rows[row + layout.ROW_SCORE];
    if (!search.isAfterWord(row) || graph.ruleEnding(rows[row + layout.ROW_NODE]) < 0 || score <= best.score)
      continue;
    const text = new Text();
    search.trails.read(rows[row + layout.ROW_TRAIL], text);
    best = { score, text: Array.from(text.words.subarray(0, text.count), word).join(" ") };
  }
  return best;
}

/** Graves's recursion over the labels with blanks between them, with the maximum for the sum. */
function aligned(phones, steps) {
  const labels = [0, ...phones.flatMap((phone) => [PHONES.indexOf(phone), 0])];
  let scores = labels.map((_, i) => (i === 0 ? 0 : -Infinity));
  for (const gains of steps)
    scores = labels.map((label, i) => {
      const skipped = label !== 0 && i >= 2 && labels[i - 2] !== label ? scores[i - 2] : -Infinity;
      return gains[label] + Math.max(scores[i], scores[i - 1] ?? -Infinity, skipped);
    });
  return Math.max(...scores.slice(-2)) + REWARD * phones.length;
}

const wordLists = fc.uniqueArray(fc.array(fc.constantFrom("B", "D", "K"), { minLength: 1, maxLength: 3 }), {
  minLength: 2,
  maxLength: 5,
  selector: nameOf,
});
const noise = (count, seed, random = seededRandom(seed)) =>
  Array.from({ length: count }, () => PHONES.map(() => -Math.floor(100 * random())));

function expectBest(found, phrases, steps) {
  const scores = new Map(phrases.map((words) => [words.map(nameOf).join(" "), aligned(words.flat(), steps)]));
  expect(found.score).toBe(Math.max(...scores.values()));
  if (found.text) expect(scores.get(found.text)).toBe(found.score);
}

test("it finds the best of a list of phrases", () => {
  const picks = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 8 });
  const property = fc.property(
    wordLists,
    picks,
    fc.integer({ min: 1, max: 14 }),
    fc.nat(),
    (words, picked, count, seed) => {
      const phrases = picked.map((places) => places.map((place) => words[place % words.length]));
      const grammar = grammarOf(words, phrases.map((phrase) => phrase.map(nameOf).join(" ")).join(" | "));
      const steps = noise(count, seed);
      expectBest(searched(grammar, steps), phrases, steps);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("and of a loop", () => {
  const property = fc.property(wordLists, fc.integer({ min: 1, max: 6 }), fc.nat(), (words, count, seed) => {
    const after = (before) =>
      words
        .map((word) => [...before, word])
        .filter((phrase) => phrase.flat().length <= count)
        .flatMap((phrase) => [phrase, ...after(phrase)]);
    const steps = noise(count, seed);
    expectBest(searched(grammarOf(words, `(${words.map(nameOf).join(" | ")})+`), steps), after([]), steps);
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

test("a clear phrase of 40 words survives in a loop of 600, though hypotheses and trails overflow at each step", () => {
  const consonants = "B D F G K L M N P R S T V Z".split(" ");
  const all = consonants.flatMap((first) =>
    consonants.flatMap((second) => consonants.map((third) => [first, second, third])),
  );
  const words = all.filter((_, i) => i % 4 === 0).slice(0, 600);
  const said = Array.from({ length: 40 }, (_, i) => words[(i * 137) % 600]);
  const path = said.flat().flatMap((phone) => [PHONES.indexOf(phone), 0]);
  const steps = noise(path.length, 3).map((gains, i) =>
    gains.map((gain, output) => (output === path[i] ? 0 : gain - 30)),
  );
  const grammar = grammarOf(words, `(${words.map(nameOf).join(" | ")})+`);
  expect(searched(grammar, steps, 192)).toEqual({ score: 120 * REWARD, text: said.map(nameOf).join(" ") });
});
