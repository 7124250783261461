// What `score` prints, as a table or as lines of JSON.
import { describeFault } from "../cli/faults.ts";
import { printable } from "../cli/terminal.ts";
import { jsonLine, plural } from "../cli/text.ts";
import type { Span } from "../labels/span.ts";
import { describeMistake, isMistake } from "./commands.ts";
import { type Figures, formatSummaries } from "./figures.ts";
import { type SweepRow, bestOf, formatSweep } from "./sweep.ts";
import { type Result, figuresOf } from "./trials.ts";

type Row = SweepRow & { results: readonly Result[] };

const faultsOf = (results: readonly Result[]) => results.flatMap(({ faults }) => faults);

export interface Output {
  recording(method: string, result: Result): string;
  /** These two take an entry for each method. */
  totals(files: number, results: ReadonlyMap<string, readonly Result[]>): string;
  sweeps(files: number, sweeps: ReadonlyMap<string, readonly Row[]>): string;
}

const json: Output = {
  recording(method, result) {
    const { file, tally, outcomes, wakes, faults } = result;
    const lists = {
      missed: tally.misses,
      joins: tally.joins,
      splits: tally.splits,
      spurious: tally.falseAlarms,
      mistaken: outcomes?.filter(isMistake),
      missedWakes: wakes?.missed,
      spuriousWakes: wakes?.false,
    };
    return jsonLine({ file, method, ...figuresOf([result]), ...lists, faults });
  },
  totals: (files, byMethod) =>
    [...byMethod]
      .map(([method, results]) =>
        jsonLine({ method, files, ...figuresOf(results), faults: faultsOf(results) }),
      )
      .join(""),
  sweeps: (files, sweeps) =>
    [...sweeps]
      .flatMap(([method, rows]) =>
        rows.map((row) => {
          const { sensitivity, figures, splitOrJoined, results } = row;
          const best = row === bestOf(rows);
          return jsonLine({
            method,
            sensitivity,
            best,
            files,
            ...figures,
            splitOrJoined,
            faults: faultsOf(results),
          });
        }),
      )
      .join(""),
};

const lines = (...texts: string[]): string => texts.map((text) => `${printable(text)}\n`).join("");
const during = ({ start, end }: Span): string => `${start.toFixed(2)} to ${end.toFixed(2)} s`;
const extent = (files: number, { duration }: Figures): string =>
  `${plural(files, "recording")}, ${duration.toFixed(1)} s`;

function confusionList(method: string, { confusions }: Figures): string {
  if (!confusions) return "";
  if (confusions.length === 0) return lines("", `${method} confused no commands`);
  const rows = confusions.map(
    (confusion) => `${String(confusion.count).padStart(6)}  ${describeMistake(confusion)}`,
  );
  return lines("", `${method} confused:`, ...rows);
}

/** Each kind once for each recording, though several detectors found it. */
function faultList(results: readonly Result[]): string {
  const faults = new Map(faultsOf(results).map((fault) => [`${fault.kind} ${fault.file}`, fault]));
  const rows = [...faults.values()].map((fault) => `  ${describeFault(fault.file, fault)}`);
  return rows.length > 0 ? lines("", "faults:", ...rows) : "";
}

/** Such as "8 utterances: 5 found, 1 missed, 2 joined". */
function fatesOf(result: Result): string {
  const { utterances, misses: missed, joined, split } = figuresOf([result]);
  const others = Object.entries({ missed, joined, split }).filter(([, count]) => count > 0);
  const fates = [["found", result.tally.matches.length], ...others].map(
    ([fate, count]) => `${count} ${fate}`,
  );
  return `${plural(utterances, "utterance")}: ${fates.join(", ")}`;
}

const JOIN_ADVICE =
  "joined utterances were heard, but in one segment: lower --min-silence-ms, or if the labels mark words, give --join-ms";

const table: Output = {
  recording(method, result) {
    const { file, tally, outcomes = [], wakes } = result;
    return lines(
      `${file}, ${method}: ${fatesOf(result)}`,
      ...tally.misses.map((span) => `  missed ${during(span)}`),
      ...tally.joins.map((span) => `  joined ${span.count} utterances, ${during(span)}`),
      ...tally.splits.map((span) => `  split in ${span.count}, ${during(span)}`),
      ...tally.falseAlarms.map((span) => `  false alarm ${during(span)}`),
      ...outcomes.filter(isMistake).map((mistake) => `  ${describeMistake(mistake)}, ${during(mistake)}`),
      ...(wakes?.missed ?? []).map((wake) => `  missed wake "${wake.text}", ${during(wake)}`),
      ...(wakes?.false ?? []).map((wake) => `  false wake "${wake.text}", ${during(wake)}`),
    );
  },
  totals(files, byMethod) {
    const summaries = new Map([...byMethod].map(([method, results]) => [method, figuresOf(results)]));
    const all = [...summaries.values()];
    return (
      lines(extent(files, all[0])) +
      formatSummaries(summaries) +
      (all.some(({ joined }) => joined > 0) ? lines(JOIN_ADVICE) : "") +
      [...summaries].map(([method, figures]) => confusionList(method, figures)).join("") +
      faultList([...byMethod.values()].flat())
    );
  },
  sweeps: (files, sweeps) =>
    [...sweeps]
      .map(([method, rows]) => {
        const { figures } = bestOf(rows);
        const title = `${method}: ${extent(files, figures)}, ${plural(figures.utterances, "utterance")}`;
        return lines(title) + formatSweep(rows) + confusionList(method, figures);
      })
      .join("\n") + faultList([...sweeps.values()].flatMap((rows) => bestOf(rows).results)),
};

export const OUTPUTS = { table, json };
