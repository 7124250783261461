// The output formats of `detect`. Each prints an utterance as soon as it ends, if its syntax allows.
import { parse } from "node:path";
import { printable } from "../cli/terminal.ts";
import { columns, csvLine, jsonLine, plural } from "../cli/text.ts";
import { type Span, audacityLine, roundTime, rttmField, totalLength } from "../labels/span.ts";
import { formatTextGrid } from "../labels/textgrid.ts";
import type { Fault } from "./backend.ts";
import type { Detection, Frames, ReportedWake, Segment } from "./detect.ts";

export interface Contents {
  /** The recording's name for its outputs. */
  name: string;
  /** Whether utterances are named, by taught commands or a grammar; and whether there is a grammar. */
  commands?: boolean;
  phrases?: boolean;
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
  wake?(file: string, wake: ReportedWake, contents: Contents): string;
  noSpeech?(file: string, time: number): string;
  fault?(file: string, fault: Fault): string;
  close?(file: string, detection: Detection, contents: Contents): string;
}

/** A recording's name without its folder and extension. */
export const stemOf = (file: string): string => (file === "-" ? "stdin" : parse(file).name);

type Named = Span & Pick<Segment, "command" | "text" | "confidence">;
type Line = (span: Named, label: "speech" | "word" | "wake") => string;

/** The words of a typed phrase, or else the name of a taught command. */
const saidIn = ({ text, command }: Named): string | undefined => text ?? command ?? undefined;

/** For a format that has a line for an utterance and then for each of its words, and one for a wake word. */
const linesBy = (lineFor: (file: string, contents: Contents) => Line): Pick<Format, "segment" | "wake"> => ({
  segment(file, segment, contents) {
    const line = lineFor(file, contents);
    return line(segment, "speech") + (segment.words ?? []).map((word) => line(word, "word")).join("");
  },
  wake: (file, wake, contents) => lineFor(file, contents)(wake, "wake"),
});

const frameColumns = ({ pitch }: Contents): string[] => [
  "time",
  "speech",
  "energy",
  ...(pitch ? ["pitch"] : []),
];

const frameRows = ({ hop, speech, energy, pitch }: Frames): number[][] =>
  speech.map((score, i) => [roundTime(i * hop), score, energy[i], ...(pitch ? [pitch[i]] : [])]);

const fixed = (values: number[]): string[] => values.map((value) => value.toFixed(3));

/** A command's name is of any length, so it comes last and is not aligned to the right. */
const tableRow = (cells: string[], [confidence, command]: string[]): string =>
  confidence === undefined
    ? columns(...cells)
    : `${`${columns(...cells, confidence).trimEnd()}  ${printable(command)}`.trimEnd()}\n`;

const table: Format = {
  extension: "txt",
  holdsFrames: true,
  holdsBatch: true,
  open: (file, { commands }) =>
    `${printable(file)}\n${tableRow(["", "start", "end", "length"], commands ? ["confidence", "command"] : [])}`,
  ...linesBy(() => ({ start, end, command, text, confidence }, label) => {
    const said = [command, text && `"${text}"`].filter(Boolean).join(" ");
    return tableRow(
      [label, ...fixed([start, end, end - start])],
      confidence === undefined ? [] : [confidence.toFixed(2), said],
    );
  }),
  noSpeech: (_, time) => columns("no speech", time.toFixed(3)),
  close(_, { duration, segments, wakes, faults, frames, ...extra }, contents) {
    delete extra.noSpeech;
    const [speech, all] = [totalLength(segments), duration].map((seconds) => seconds.toFixed(2));
    let text = `${plural(segments.length, "utterance")}, ${speech} s of ${all} s`;
    if (wakes) text += `, ${plural(wakes.length, "wake")}`;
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
  wake: (file, wake) => jsonLine({ file, event: "wake", ...wake }),
  noSpeech: (file, time) => jsonLine({ file, event: "noSpeech", time }),
  fault: (file, fault) => jsonLine({ file, event: "fault", ...fault }),
};

const namingCells = <Cell>({ commands, phrases }: Contents, ...cells: [Cell, Cell, Cell]): Cell[] =>
  cells.slice(0, phrases ? 3 : commands ? 2 : 0);

const csv: Format = {
  extension: "csv",
  holdsFrames: true,
  holdsBatch: true,
  header: (contents) =>
    csvLine(
      "file",
      ...(contents.frames
        ? frameColumns(contents)
        : ["start", "end", "label", ...namingCells(contents, "command", "confidence", "text")]),
    ),
  ...linesBy((file, contents) => ({ start, end, command, confidence, text }, label) => {
    const naming = namingCells<string | number>(contents, command ?? "", confidence ?? "", text ?? "");
    return contents.frames ? "" : csvLine(file, start, end, label, ...naming);
  }),
  close: (file, { frames }) => (frames ? frameRows(frames) : []).map((row) => csvLine(file, ...row)).join(""),
};

const audacity: Format = {
  extension: "txt",
  ...linesBy(() => (span, label) => audacityLine(span, saidIn(span) ?? label)),
};

const rttm: Format = {
  extension: "rttm",
  holdsBatch: true,
  ...linesBy((_, { name }) => (span, label) => {
    const { start, end, confidence } = span;
    const [type, subtype] = label === "word" ? ["LEXEME", "lex"] : ["SPEAKER", "<NA>"];
    const said = saidIn(span);
    const named = said ? [rttmField(said), confidence!.toFixed(3)] : ["speech", "<NA>"];
    return `${[type, rttmField(name), 1, ...fixed([start, end - start]), "<NA>", subtype, ...named, "<NA>"].join(" ")}\n`;
  }),
};

const textgrid: Format = {
  extension: "TextGrid",
  close(_, { duration, segments, wakes }, { words }) {
    const speechTier = {
      name: "speech",
      spans: segments.map((span) => ({ ...span, text: saidIn(span) ?? "speech" })),
    };
    const wordTier = {
      name: "words",
      spans: segments.flatMap((segment) => segment.words ?? []).map((span) => ({ ...span, text: "word" })),
    };
    const tiers = [
      speechTier,
      ...(words ? [wordTier] : []),
      ...(wakes ? [{ name: "wakes", spans: wakes }] : []),
    ];
    return formatTextGrid(tiers, duration);
  },
};

export const FORMATS = { table, json, events, csv, audacity, rttm, textgrid };
