// Label files: Audacity's, or a table saved from a spreadsheet, with or without a header row.
import { parse } from "csv-parse/sync";
import { InputError, causeOf } from "../errors.ts";
import type { Span } from "./span.ts";

export interface Label extends Span {
  text: string;
  /** The recording, in a table that has a column for it. */
  file?: string;
}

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
  file: /^(?:file|file ?name|recording|path)$/,
};
/** On a tie the earlier wins. The comma is late because it may be a decimal mark. */
const DELIMITERS = ["\t", ";", "|", " ", ","];
const SAMPLED_LINES = 200;
const HEADERLESS: Columns = { start: 0, end: 1, endIsLength: false, text: 2, file: -1, units: [1, 1] };

/** Seconds with a point or a comma, or a clock time such as 1:02.5. */
function parseTime(cell: string): number {
  const bare = cell
    .normalize("NFKC")
    .replace(/^'|^="|"$| ?(?:s|sec)$/g, "")
    .replace(",", ".");
  if (/^\+?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,2})?$/i.test(bare)) return Number(bare);
  if (!/^(?:\d+:){1,2}[0-5]?\d(?:\.\d+)?$/.test(bare)) return NaN;
  return bare.split(":").reduce((seconds, part) => 60 * seconds + Number(part), 0);
}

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
    text: find(HEADINGS.text),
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
        const cells = line.split(delimiter).map((cell) => cell.replaceAll('"', "").trim());
        return columnsFromHeader(cells) !== undefined || cells.filter(isTime).length >= 2;
      }).length,
  );
  return DELIMITERS[votes.indexOf(Math.max(...votes))];
}

function readRow({ line, cells }: Row, columns: Columns, delimiter: string): Label {
  const refuse = (why: string): InputError => new InputError(`line ${line}: ${why}`);
  const [start, second] = [columns.start, columns.end].map((column, i) => {
    const cell = cells[column] ?? "";
    const time = parseTime(cell);
    if (cell === "") throw refuse("expected a start and an end, in seconds");
    if (!Number.isFinite(time))
      throw refuse(`${JSON.stringify(cell.slice(0, 40))} is not a time in seconds from 0 on`);
    return time * columns.units[i];
  });
  const end = columns.endIsLength ? start + second : second;
  if (
    delimiter === "," &&
    cells.length >= 4 &&
    cells.slice(0, 4).every((cell) => /^\d+$/.test(cell)) &&
    columns === HEADERLESS
  )
    throw refuse("commas seem to be both separators and decimal marks; save it with semicolons or tabs");
  if (end < start) throw refuse(`the end, ${end}, is before the start, ${start}`);
  const label: Label = { start, end, text: cells[columns.text] ?? "" };
  if (columns.file >= 0) label.file = cells[columns.file] ?? "";
  return label;
}

/** The labels in a file's text, in order of start. What cannot be read is refused by line, never skipped. */
export function parseLabels(text: string): Label[] {
  if (/^File type = "ooTextFile/.test(text))
    throw new InputError("is a Praat file; export its tier as a table");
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
  return rows
    .slice(first)
    .filter(({ cells }) => !header || cells.join() !== rows[first].cells.join())
    .map((row) => readRow(row, header ?? HEADERLESS, delimiter))
    .sort((a, b) => a.start - b.start);
}
