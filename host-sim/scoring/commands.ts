// The commands that a detector named, against the text of the labels.
import type { Span } from "../labels/span.ts";
import { type Detected, overlaps, rate } from "./score.ts";

/** What became of one label, or of a command that was named where no label is. */
export interface Outcome extends Span {
  /** The command's name, or the text of other speech; null where nobody spoke. */
  said: string | null;
  /** Whether `said` is a command, taught or typed. */
  taught: boolean;
  heard: string | null;
}

export interface Confusion extends Pick<Outcome, "said" | "taught" | "heard"> {
  count: number;
}

export interface CommandSummary {
  /** Labels that name a command. */
  commands: number;
  commandsRightPercent: number | null;
  commandsWrongPercent: number | null;
  /** Of the other labels, those that were taken for a command. */
  otherSpeechAcceptedPercent: number | null;
  /** Those, and commands that were named where nobody spoke. */
  falseCommands: number;
  /** The most frequent first. */
  confusions: Confusion[];
}

/** A label is typed by hand, and a name may come from a folder's, which macOS decomposes. */
const loosely = (text: string): string => text.normalize().trim().replace(/\s+/g, " ").toLowerCase();

export const isMistake = ({ said, taught, heard }: Outcome): boolean => heard !== (taught ? said : null);

/** A label that is heard as two commands counts as the wrong one, as the device would act on both. */
export function outcomesOf(
  labels: readonly (Span & { text: string })[],
  segments: readonly Detected[],
  names: readonly string[],
): Outcome[] {
  const named = segments.filter(({ command }) => typeof command === "string");
  const spoken = labels.filter(({ start, end }) => end > start);
  const ofLabels = spoken.map(({ start, end, text }): Outcome => {
    const name = names.includes(text) ? text : names.find((one) => loosely(one) === loosely(text));
    const heard = named.filter((segment) => overlaps(segment, { start, end })).map(({ command }) => command);
    const worst = heard.find((command) => command !== name) ?? heard[0] ?? null;
    return { start, end, said: name ?? text, taught: name !== undefined, heard: worst };
  });
  const unprompted = named
    .filter((segment) => !spoken.some((label) => overlaps(label, segment)))
    .map(({ start, end, command }): Outcome => ({ start, end, said: null, taught: false, heard: command! }));
  return [...ofLabels, ...unprompted].sort((a, b) => a.start - b.start);
}

function confusionsOf(mistakes: readonly Outcome[]): Confusion[] {
  const pairs = new Map<string, Confusion>();
  for (const { said, taught, heard } of mistakes) {
    const key = JSON.stringify([said, heard]);
    pairs.set(key, { said, taught, heard, count: (pairs.get(key)?.count ?? 0) + 1 });
  }
  return [...pairs.values()].sort((a, b) => b.count - a.count);
}

export function summariseCommands(outcomes: readonly Outcome[]): CommandSummary {
  const commands = outcomes.filter(({ taught }) => taught);
  const others = outcomes.filter(({ taught, said }) => !taught && said !== null);
  const wrong = commands.filter((one) => isMistake(one) && one.heard !== null);
  return {
    commands: commands.length,
    commandsRightPercent: rate(100, commands.filter((one) => !isMistake(one)).length, commands.length),
    commandsWrongPercent: rate(100, wrong.length, commands.length),
    otherSpeechAcceptedPercent: rate(100, others.filter(isMistake).length, others.length),
    falseCommands: outcomes.filter((one) => !one.taught && isMistake(one)).length,
    confusions: confusionsOf(outcomes.filter(isMistake)),
  };
}

/** Such as `"home" heard as "phone"`. */
export function describeMistake({ said, taught, heard }: Omit<Confusion, "count">): string {
  const source = said === null ? "no speech" : taught ? `"${said}"` : `other speech${said && ` ("${said}")`}`;
  return `${source} heard as ${heard === null ? "no command" : `"${heard}"`}`;
}
