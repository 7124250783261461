// The output formats of `detect`. Each prints an utterance as soon as it ends, if its syntax allows.
import { parse } from "node:path";
import { printable } from "../cli/terminal.ts";
import { columns, csvLine, jsonLine, plural } from "../cli/text.ts";
import { type Span, audacityLine, roundTime, totalLength } from "../labels/span.ts";
import { formatTextGrid } from "../labels/textgrid.ts";
import type { Fault } from "./backend.ts";
import type { Detection, Frames, Segment } from "./detect.ts";

export interface Contents {
  words?: boolean;
  frames?: boolean;
  pitch?: boolean;
}

/** Each function gives the text to print at that moment. */
export interface Format {
  extension: string;
  /** Whether its syntax has room for frames, and for more than one recording. */
  holdsFrames?: boolean;
  holdsBatch?: boolean;
  /** Whether faults are part of it. If not, they go to standard error. */
  holdsFaults?: boolean;
  /** Once, before the first recording. */
  header?(contents: Contents): string;
  open?(file: string, contents: Contents): string;
  start?(file: string, start: number, reported: number): string;
  segment?(file: string, segment: Segment, contents: Contents): string;
  fault?(file: string, fault: Fault): string;
  close?(file: string, detection: Detection, contents: Contents): string;
}

/** A recording's name without its folder and extension. */
export const stemOf = (file: string): string => (file === "-" ? "stdin" : parse(file).name);

/** An utterance and then its words, a line each. */
const spanLines = (segment: Segment, line: (span: Span, label: "speech" | "word") => string): string =>
  line(segment, "speech") + (segment.words ?? []).map((word) => line(word, "word")).join("");

const frameColumns = ({ pitch }: Contents): string[] => [
  "time",
  "speech",
  "energy",
  ...(pitch ? ["pitch"] : []),
];

const frameRows = ({ hop, speech, energy, pitch }: Frames): number[][] =>
  speech.map((score, i) => [roundTime(i * hop), score, energy[i], ...(pitch ? [pitch[i]] : [])]);

const fixed = (values: number[]): string[] => values.map((value) => value.toFixed(3));

const table: Format = {
  extension: "txt",
  holdsFrames: true,
  holdsBatch: true,
  open: (file) => `${printable(file)}\n${columns("", "start", "end", "length")}`,
  segment: (_, segment) =>
    spanLines(segment, ({ start, end }, label) => columns(label, ...fixed([start, end, end - start]))),
  close(_, { duration, segments, faults, frames, ...extra }, contents) {
    const [speech, all] = [totalLength(segments), duration].map((seconds) => seconds.toFixed(2));
    let text = `${plural(segments.length, "utterance")}, ${speech} s of ${all} s`;
    text += faults.length > 0 ? `, ${plural(faults.length, "fault")}\n` : "\n";
    for (const [name, value] of Object.entries(extra)) text += `${name}: ${jsonLine(value as object)}`;
    if (!frames) return text;
    const rows = frameRows(frames).map((row) => columns(...fixed(row)));
    return text + columns(...frameColumns(contents)) + rows.join("");
  },
};

const json: Format = {
  extension: "json",
  holdsFrames: true,
  holdsBatch: true,
  holdsFaults: true,
  close: (file, detection) => jsonLine({ file, ...detection }),
};

const events: Format = {
  extension: "jsonl",
  holdsBatch: true,
  holdsFaults: true,
  start: (file, start, startReported) => jsonLine({ file, event: "speechStart", start, startReported }),
  segment: (file, segment) => jsonLine({ file, event: "speechEnd", ...segment }),
  fault: (file, fault) => jsonLine({ file, event: "fault", ...fault }),
};

const csv: Format = {
  extension: "csv",
  holdsFrames: true,
  holdsBatch: true,
  header: (contents) =>
    csvLine("file", ...(contents.frames ? frameColumns(contents) : ["start", "end", "label"])),
  segment: (file, segment, { frames }) =>
    frames ? "" : spanLines(segment, ({ start, end }, label) => csvLine(file, start, end, label)),
  close: (file, { frames }) => (frames ? frameRows(frames) : []).map((row) => csvLine(file, ...row)).join(""),
};

const audacity: Format = {
  extension: "txt",
  segment: (_, segment) => spanLines(segment, audacityLine),
};

const rttm: Format = {
  extension: "rttm",
  holdsBatch: true,
  segment: (file, segment) =>
    spanLines(segment, ({ start, end }, label) => {
      const [type, subtype] = label === "speech" ? ["SPEAKER", "<NA>"] : ["LEXEME", "lex"];
      const id = stemOf(file).replace(/[\s\p{Cc}]/gu, "_");
      return `${[type, id, 1, ...fixed([start, end - start]), "<NA>", subtype, "speech <NA> <NA>"].join(" ")}\n`;
    }),
};

const textgrid: Format = {
  extension: "TextGrid",
  close(_, { duration, segments }, { words }) {
    const speechTier = { name: "speech", text: "speech", spans: segments };
    const wordTier = {
      name: "words",
      text: "word",
      spans: segments.flatMap((segment) => segment.words ?? []),
    };
    return formatTextGrid(words ? [speechTier, wordTier] : [speechTier], duration);
  },
};

export const FORMATS = { table, json, events, csv, audacity, rttm, textgrid };
