// What each label should have been heard as, by the grammar and the taught commands, and what became of it.
import { spellingOf } from "../../grammar/spelling.ts";
import type { Tuning } from "../cli/flags.ts";
import type { Detection } from "../detection/detect.ts";
import { WordGraph } from "../detection/phrases.ts";
import type { Label } from "../labels/span.ts";
import { type Outcome, outcomesOf } from "./commands.ts";
import { overlaps } from "./score.ts";
import { type WakeTally, tallyWakes } from "./wakes.ts";

export interface Understanding {
  /** If there were commands, taught or typed. */
  outcomes?: Outcome[];
  /** If there were wake phrases. */
  wakes?: WakeTally;
}

interface Reading {
  wakes: string[];
  /** The words after the last wake phrase, and whether they are a phrase of a rule in force. */
  rest: string;
  isPhrase: boolean;
}

function readWords(words: string[], graph: WordGraph, rules: readonly string[]): Reading {
  const wakes: string[] = [];
  let restAt = 0;
  for (let at = 0; at < words.length; at = Math.max(at + 1, restAt)) {
    const length = graph.wakeLength(words, at);
    if (length === 0) continue;
    restAt = at + length;
    wakes.push(words.slice(at, restAt).join(" "));
  }
  const rest = words.slice(restAt);
  return { wakes, rest: rest.join(" "), isPhrase: graph.rulesOf(rest).some((rule) => rules.includes(rule)) };
}

/** A transcript has punctuation, and RTTM has "_" for a space. A word of the grammar may have either, as "a.m." does. */
function readLabel(text: string, graph: WordGraph, rules: readonly string[]): Reading {
  const [exact, loose] = [/\S+/g, /[\p{L}\p{M}\p{N}']+/gu].map((word) =>
    readWords(spellingOf(text).match(word) ?? [], graph, rules),
  );
  return exact.isPhrase || exact.wakes.length > loose.wakes.length ? exact : loose;
}

export function understand(
  allLabels: readonly Label[],
  { segments, wakes = [] }: Pick<Detection, "segments" | "wakes">,
  { commands, phrases, expecting, wakeCommands = [] }: Tuning,
): Understanding {
  const inForce = (names: readonly string[] = []): string[] =>
    names.filter((name) => expecting?.includes(name) ?? true);
  const taught = inForce(commands?.names).filter((name) => !wakeCommands.includes(name));
  const rules = inForce(phrases?.rules);
  if (!phrases && wakeCommands.length === 0)
    return { outcomes: commands && outcomesOf(allLabels, segments, taught) };

  const graph = phrases && new WordGraph(phrases);
  /** A label may begin with a taught wake word, and go on as any other. */
  function read(text: string): Reading & { text: string } {
    const name = wakeCommands.find((name) => `${text} `.startsWith(`${name} `));
    const rest = text.slice(name?.length).trimStart();
    const reading = graph ? readLabel(rest, graph, rules) : { wakes: [], rest, isPhrase: false };
    return name === undefined
      ? { ...reading, text }
      : { ...reading, wakes: [name, ...reading.wakes], text: rest };
  }
  const labels = allLabels
    .filter(({ start, end }) => end > start)
    .map((label) => ({ ...label, ...read(label.text) }));
  const said = labels.flatMap(({ start, end, wakes }) => wakes.map((text) => ({ start, end, text })));
  const tally = graph?.hasWakes || wakeCommands.length > 0 ? tallyWakes(said, wakes) : undefined;
  if (!commands && phrases!.rules.length === 0) return { wakes: tally };

  // A wake phrase that has a label of its own shares an utterance with the command after it.
  const leadsIn = (label: (typeof labels)[number]): boolean =>
    label.wakes.length > 0 &&
    label.rest === "" &&
    segments.some(
      (one) => overlaps(one, label) && labels.some((other) => other !== label && overlaps(one, other)),
    );
  const meant = labels
    .filter((label) => !leadsIn(label))
    .map((label) => ({ ...label, text: label.isPhrase ? label.rest : label.text }));
  // A label may have the name of a rule, and then any of its phrases will do.
  const byRule = meant.filter(({ isPhrase, text }) => !isPhrase && rules.includes(text));
  const heard = segments.map((one) => ({
    ...one,
    command: byRule.some((label) => overlaps(label, one)) ? one.command : (one.text ?? one.command),
  }));
  const typed = [...meant.filter(({ isPhrase }) => isPhrase), ...byRule].map(({ text }) => text);
  return { outcomes: outcomesOf(meant, heard, [...new Set([...taught, ...typed])]), wakes: tally };
}
