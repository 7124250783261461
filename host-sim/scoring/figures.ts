// How the figures of a summary are shown, and the limits that a user can set on them.
import type { CommandSummary } from "./commands.ts";
import type { Summary } from "./score.ts";
import type { WakeSummary } from "./wakes.ts";

/** Those of commands and wakes are there only if the detector had some. */
export type Figures = Summary & Partial<CommandSummary & WakeSummary>;

export interface Figure {
  key: Exclude<keyof Figures, "confusions">;
  title: string;
  decimals: number;
  /** The flag that limits it. Those that begin with "min" set a floor; the others, a ceiling. */
  limit?: string;
}

export const FIGURES: readonly Figure[] = [
  { key: "utterances", title: "utterances", decimals: 0 },
  { key: "misses", title: "misses", decimals: 0, limit: "max-misses" },
  { key: "joined", title: "joined", decimals: 0 },
  { key: "split", title: "split", decimals: 0 },
  { key: "falseAlarms", title: "false alarms", decimals: 0, limit: "max-false-alarms" },
  {
    key: "falseAlarmsPerHour",
    title: "false alarms an hour",
    decimals: 1,
    limit: "max-false-alarms-per-hour",
  },
  { key: "foundPercent", title: "found, %", decimals: 1, limit: "min-found" },
  { key: "exactPercent", title: "exact, %", decimals: 1, limit: "min-exact" },
  { key: "frameErrorPercent", title: "frame error, %", decimals: 1, limit: "max-frame-error" },
  { key: "startErrorMs", title: "median start error, ms", decimals: 0, limit: "max-start-error-ms" },
  { key: "endErrorMs", title: "median end error, ms", decimals: 0, limit: "max-end-error-ms" },
  { key: "startDelayMs", title: "median start delay, ms", decimals: 0, limit: "max-start-delay-ms" },
  { key: "endDelayMs", title: "median end delay, ms", decimals: 0, limit: "max-end-delay-ms" },
  { key: "commands", title: "commands said", decimals: 0 },
  { key: "commandsRightPercent", title: "commands right, %", decimals: 1, limit: "min-commands-right" },
  { key: "commandsWrongPercent", title: "commands wrong, %", decimals: 1, limit: "max-commands-wrong" },
  { key: "otherSpeechAcceptedPercent", title: "other speech accepted, %", decimals: 1 },
  { key: "falseCommands", title: "false commands", decimals: 0, limit: "max-false-commands" },
  { key: "wakes", title: "wake phrases said", decimals: 0 },
  { key: "wakesMissedPercent", title: "wakes missed, %", decimals: 1, limit: "max-wakes-missed" },
  { key: "falseWakes", title: "false wakes", decimals: 0, limit: "max-false-wakes" },
  { key: "falseWakesPerHour", title: "false wakes an hour", decimals: 2, limit: "max-false-wakes-per-hour" },
];

export const figuresIn = (summary: Figures): Figure[] => FIGURES.filter(({ key }) => key in summary);

export const isFloor = ({ limit }: Figure): boolean => limit?.startsWith("min") ?? false;

/** Why a summary fails a limit, if it does. A figure that could not be measured fails. */
export function breachOf(summary: Figures, figure: Figure, limit: number): string | undefined {
  const value = summary[figure.key] ?? null;
  if (value !== null && (isFloor(figure) ? value >= limit : value <= limit)) return undefined;
  return `fails --${figure.limit} ${limit}: ${value === null ? "there was nothing to measure it on" : `it is ${value}`}`;
}

/** Figures down the side, and a column for each summary. */
export function formatSummaries(summaries: ReadonlyMap<string, Figures>): string {
  const line = (title: string, cells: string[]): string =>
    `${title.padEnd(24)}${cells.map((cell) => cell.padStart(11)).join("")}\n`;
  const rows = figuresIn([...summaries.values()][0]).map(({ key, title, decimals }) =>
    line(
      title,
      [...summaries.values()].map((summary) => summary[key]?.toFixed(decimals) ?? "-"),
    ),
  );
  return line("", [...summaries.keys()]) + rows.join("");
}
