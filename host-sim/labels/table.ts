// Label files: Audacity's, or a table saved from a spreadsheet, with or without a header row.
import { parse } from "csv-parse/sync";
import { InputError, causeOf } from "../errors.ts";
import { withoutSilence } from "./silence.ts";
import type { Label } from "./span.ts";
import { parseTime, spanAt, timeAt } from "./time.ts";

interface Row {
  line: number;
  cells: string[];
}

interface Columns {
  start: number;
  /** Holds the end, or the length if `endIsLength`. */
  end: number;
  endIsLength: boolean;
  text: number;
  /** What `detect` writes after the kind of a row: the name of a command, and the words of a typed phrase. */
  command: number;
  phrase: number;
  /** Says yes or no to speech. */
  flag: number;
  file: number;
  /** Seconds in a unit of the start and the end column. */
  units: [number, number];
}

const UNIT = String.raw`(?: ?time)?(?: in)?(?: (?:s|sec|secs|seconds|ms|msec|milliseconds))?$`;
const HEADINGS = {
  start: new RegExp(`^(?:start|begin|onset|from|tmin|xmin)${UNIT}`),
  end: new RegExp(`^(?:end|stop|offset|to|tmax|xmax)${UNIT}`),
  length: new RegExp(`^(?:duration|length|dur)${UNIT}`),
  text: /^(?:label|text|name|annotation|word|description)$/,
  kind: /^(?:class|type|kind|category|event|state|tag)$/,
  command: /^command$/,
  flag: /^(?:(?:is |has )?speech|vad)$/,
  file: /^(?:file|file ?name|recording|path)$/,
};
/** On a tie the earlier wins. The comma is late because it may be a decimal mark. */
const DELIMITERS = ["\t", ";", "|", " ", ","];
const SAMPLED_LINES = 200;
const HEADERLESS: Columns = {
  start: 0,
  end: 1,
  endIsLength: false,
  text: 2,
  command: -1,
  phrase: -1,
  flag: -1,
  file: -1,
  units: [1, 1],
};
const NUMBERED: Columns = { ...HEADERLESS, start: 1, end: 2, text: 3 };

const isWhole = (cell: string): boolean => /^\d+$/.test(cell);
const isTime = (cell = ""): boolean => !Number.isNaN(parseTime(cell));

function columnsFromHeader(cells: string[]): Columns | undefined {
  const names = cells.map((cell) =>
    cell
      .replace(/([a-z])([A-Z][a-z])/g, "$1 $2")
      .toLowerCase()
      .replace(/[^a-z]+/g, " ")
      .trim(),
  );
  const find = (pattern: RegExp): number => names.findIndex((name) => pattern.test(name));
  const start = find(HEADINGS.start);
  const endIsLength = find(HEADINGS.end) < 0;
  const end = find(endIsLength ? HEADINGS.length : HEADINGS.end);
  if (start < 0 || end < 0) return undefined;
  const unit = (column: number): number => (/ (ms|msec|milliseconds)$/.test(names[column]) ? 0.001 : 1);
  return {
    start,
    end,
    endIsLength,
    text: find(find(HEADINGS.text) < 0 ? HEADINGS.kind : HEADINGS.text),
    command: find(HEADINGS.command),
    phrase: names.join().includes("label,command,confidence,text") ? names.lastIndexOf("text") : -1,
    flag: find(HEADINGS.flag),
    file: find(HEADINGS.file),
    units: [unit(start), unit(end)],
  };
}

function splitRows(text: string, delimiter: string): Row[] {
  // Audacity does not quote: a quotation mark in one of its labels is text, and opens nothing.
  const quote = delimiter === "\t" || delimiter === " " ? false : '"';
  const rows: Row[] = [];
  parse(text, {
    delimiter,
    quote,
    ltrim: true,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    on_record(record: string[], { lines }) {
      const cells = record.map((cell) => (quote ? cell : cell.trim().replace(/^"(.*)"$/, "$1")).trim());
      if (cells.some(Boolean))
        rows.push({ line: lines, cells: delimiter === " " ? cells.filter(Boolean) : cells });
      return null;
    },
  });
  return rows;
}

/** The separator that makes a header or two times of the most lines. */
function chooseDelimiter(text: string): string {
  const lines = text.split("\n", SAMPLED_LINES);
  const votes = DELIMITERS.map(
    (delimiter) =>
      lines.filter((line) => {
        const cells = line
          .split(delimiter)
          // A comma before a space is a separator, not a decimal mark.
          .filter((cell) => delimiter !== " " || !cell.endsWith(","))
          .map((cell) => cell.replaceAll('"', "").trim());
        return columnsFromHeader(cells) !== undefined || cells.filter(isTime).length >= 2;
      }).length,
  );
  return DELIMITERS[votes.indexOf(Math.max(...votes))];
}

/** With no header, a row is a start, an end and a text, unless the rows are numbered. */
function guessColumns(rows: Row[], delimiter: string): Columns {
  const commas = rows.find(({ cells }) => cells.length >= 4 && cells.slice(0, 4).every(isWhole));
  if (delimiter === "," && commas)
    throw new InputError(
      `line ${commas.line}: commas seem to be both separators and decimal marks; save it with semicolons or tabs, or add a header`,
    );
  const column = (at: number): number[] => rows.map(({ cells }) => parseTime(cells[at] ?? ""));
  const [first, second, third] = [0, 1, 2].map(column);
  const counts = first.every((index, i) => Number.isInteger(index) && (i === 0 || index > first[i - 1]));
  if (!counts || !second.every((start, i) => start <= third[i])) return HEADERLESS;
  const inTurn = (starts: number[], ends: number[]): boolean =>
    starts.every((start, i) => start <= ends[i] && (i === 0 || start >= ends[i - 1]));
  const [plain, numbered] = [inTurn(first, second), inTurn(second, third)];
  const consecutive = first.at(-1)! - first[0] === rows.length - 1;
  // A label may be a digit, but is hardly ever a fraction.
  if (plain && numbered && !(consecutive && rows.length > 1 && !third.every(Number.isInteger)))
    throw new InputError(
      `line ${rows[0].line}: its three numbers could be start, end and label, or index, start and end; add a header`,
    );
  return numbered || (!plain && consecutive) ? NUMBERED : HEADERLESS;
}

/** In milliseconds, 1,160 is likelier a thousand and more than one and a fraction, unless other cells show a fraction. */
function refuseGroupedDigits(rows: Row[], { start, end, units }: Columns): void {
  const inMs = [start, end].filter((_, i) => units[i] !== 1);
  const long = rows
    .flatMap(({ line, cells }) => inMs.map((at) => ({ line, cell: cells[at] ?? "" })))
    .filter(({ cell }) => !/^\d{0,3}$/.test(cell));
  if (long.length > 0 && long.every(({ cell }) => /^[1-9]\d{0,2}([.,]\d{3})+$/.test(cell)))
    throw new InputError(
      `line ${long[0].line}: "${long[0].cell}" could be thousands of milliseconds or a fraction; save whole numbers with no separator`,
    );
}

function readRow({ line, cells }: Row, columns: Columns): Label {
  const where = `line ${line}`;
  const [start, second] = [columns.start, columns.end].map(
    (at, i) => timeAt(where, cells[at]) * columns.units[i],
  );
  const flagged = /^(0|0[.,]0|false|no)$/i.test(cells[columns.flag] ?? "") ? "silence" : undefined;
  const command = (cells[columns.phrase] || cells[columns.command])?.replace(/^'(?=\s*[=+\-@])/, "");
  const label: Label = {
    ...spanAt(where, start, columns.endIsLength ? start + second : second),
    text: flagged ?? (command || (cells[columns.text] ?? "")),
  };
  if (columns.file >= 0) label.file = cells[columns.file] ?? "";
  return label;
}

function speechIn(labels: Label[]): Label[] {
  const byFile = new Map<string | undefined, Label[]>(labels.map(({ file }) => [file, []]));
  for (const label of labels) byFile.get(label.file)!.push(label);
  return [...byFile.values()].flatMap(withoutSilence);
}

export function parseTable(text: string): Label[] {
  if (/^file,time,(speech|hz)\b/.test(text))
    throw new InputError("has a row for each frame, not for each utterance");
  const delimiter = chooseDelimiter(text);
  let rows: Row[];
  try {
    rows = splitRows(text, delimiter);
  } catch (error) {
    throw new InputError(causeOf(error));
  }
  // Comments (but not a spreadsheet's #REF!), and the frequency range that Audacity puts under a spectral label.
  rows = rows.filter(
    ({ cells }) => columnsFromHeader(cells) || !/^(#(?![A-Z/0]+[!?]$|N\/A$)|\\$)/.test(cells[0]),
  );

  // Titles may stand above the table, but a row with a time where one belongs is never taken for one.
  const sure = rows.findIndex(({ cells }) => columnsFromHeader(cells) || cells.filter(isTime).length >= 2);
  const first =
    sure >= 0 && columnsFromHeader(rows[sure].cells)
      ? sure
      : rows.findIndex(({ cells }, i) => i === sure || isTime(cells[0]) || isTime(cells[1]));
  if (first < 0 && rows.length > 0)
    throw new InputError(`line ${rows[0].line}: expected a start and an end, in seconds`);
  if (first < 0) return [];
  const header = columnsFromHeader(rows[first].cells);
  const body = rows.slice(first).filter(({ cells }) => !header || cells.join() !== rows[first].cells.join());
  const columns = header ?? guessColumns(body, delimiter);
  refuseGroupedDigits(body, columns);
  const labels = body.map((row) => readRow(row, columns));
  // A command may have any name.
  return columns.command >= 0 ? labels : speechIn(labels);
}
