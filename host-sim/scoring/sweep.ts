// One method's scores over the range of `sensitivity`, and the best of them.
import { NUMERIC_OPTIONS } from "../../device/option-table.ts";
import { plural } from "../cli/text.ts";
import type { Figures } from "./figures.ts";

const STEPS = 10;
export const SWEPT_SENSITIVITIES = Array.from({ length: STEPS + 1 }, (_, step) => step / STEPS);
const DEFAULT_SENSITIVITY = Number(NUMERIC_OPTIONS.find(({ name }) => name === "sensitivity")!.default);
const BAR_WIDTH = 12;

export interface SweepRow {
  sensitivity: number;
  figures: Figures;
  /** Utterances that were touched, but not by a segment of their own. */
  splitOrJoined: number;
  withinLimits: boolean;
}

/** Without the last term, one segment from the first sample to the last would be perfect. */
const errorsOf = ({ figures, splitOrJoined }: SweepRow): number =>
  figures.misses + figures.falseAlarms + splitOrJoined;

/** The fewest errors, among the rows within the limits if any is. Of equals, the one nearest the default. */
export function bestOf<Row extends SweepRow>(rows: readonly Row[]): Row {
  const strayOf = ({ sensitivity }: Row): number =>
    Math.round(STEPS * Math.abs(sensitivity - DEFAULT_SENSITIVITY));
  return rows.toSorted(
    (a, b) =>
      Number(b.withinLimits) - Number(a.withinLimits) || errorsOf(a) - errorsOf(b) || strayOf(a) - strayOf(b),
  )[0];
}

function verdictOn(rows: readonly SweepRow[]): string {
  const best = bestOf(rows);
  const usual = rows.find(({ sensitivity }) => sensitivity === DEFAULT_SENSITIVITY)!;
  const among = best.withinLimits && rows.some((row) => !row.withinLimits) ? " within the limits" : "";
  const against = best === usual ? "; it is the default" : `; the default makes ${errorsOf(usual)}`;
  const advice =
    2 * best.splitOrJoined > errorsOf(best)
      ? "most are splits or joins, which --min-silence-ms and --join-ms decide\n"
      : "";
  return `best${among}: --sensitivity ${best.sensitivity}, with ${plural(errorsOf(best), "error")}${against}\n${advice}`;
}

/** A row for each setting, with misses and false alarms as bars that grow away from each other. */
export function formatSweep(rows: readonly SweepRow[]): string {
  const best = bestOf(rows);
  const most = Math.max(BAR_WIDTH, ...rows.flatMap(({ figures }) => [figures.misses, figures.falseAlarms]));
  const bar = (count: number): string => "#".repeat(Math.ceil((BAR_WIDTH * count) / most));
  const table = [
    ["sensitivity", "misses", "", "false alarms", "an hour", "split or joined", "exact, %"],
    ...rows.map(({ sensitivity, figures, splitOrJoined }) => [
      sensitivity.toFixed(1),
      String(figures.misses),
      `${bar(figures.misses).padStart(BAR_WIDTH)}|${bar(figures.falseAlarms).padEnd(BAR_WIDTH)}`,
      String(figures.falseAlarms),
      figures.falseAlarmsPerHour?.toFixed(1) ?? "-",
      String(splitOrJoined),
      figures.exactPercent?.toFixed(1) ?? "-",
    ]),
  ];
  const widths = table[0].map((_, column) => Math.max(...table.map((cells) => cells[column].length)));
  const lines = table.map((cells, i) => {
    const mark = rows[i - 1] === best ? "  best" : "";
    return `${cells.map((cell, column) => cell.padStart(widths[column])).join("  ")}${mark}\n`;
  });
  return lines.join("") + verdictOn(rows);
}
