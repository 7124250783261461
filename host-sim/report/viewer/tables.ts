// The tables under the lanes.
import type { ReportedWake } from "../../detection/detect.ts";
import type { Span } from "../../labels/span.ts";
import { describeMistake } from "../../scoring/commands.ts";
import { figuresIn } from "../../scoring/figures.ts";
import { overlaps } from "../../scoring/score.ts";
import type { PassedOver, ReportData } from "../data.ts";
import { byId, element } from "./dom.ts";
import { REASONS, whyOf } from "./reasons.ts";

type Cell = Node | string;
type OnChoose = (span: Span) => void;

/** Its heading gives its cells' kind: words wrap and stand left, and a detail is left out on a narrow screen. */
interface Column<Row> {
  head: string;
  kind?: "words" | "detail" | "words detail";
  cell(row: Row, index: number): Cell;
}

function addTable<Row>(
  title: string,
  rows: readonly Row[],
  columns: Column<NoInfer<Row>>[],
  ...notes: Cell[]
): void {
  if (rows.length === 0) return;
  const line = (tag: "th" | "td", contentOf: (column: Column<Row>) => Cell): HTMLElement =>
    element(
      "tr",
      ...columns.map((column) =>
        Object.assign(element(tag, contentOf(column)), { className: column.kind ?? "" }),
      ),
    );
  const table = element(
    "table",
    line("th", ({ head }) => head),
    ...rows.map((row, i) => line("td", ({ cell }) => cell(row, i))),
  );
  byId("tables").append(element("section", element("h2", title), ...notes, element("div", table)));
}

/** A button that shows and plays the span, and its bounds. */
function spanColumns(onChoose: OnChoose, nameOf: (index: number) => string): Column<Span>[] {
  const button = (span: Span, i: number): Cell =>
    Object.assign(element("button", nameOf(i)), { onclick: () => onChoose(span) });
  return [
    { head: "", cell: button },
    { head: "start", cell: ({ start }) => start.toFixed(2) },
    { head: "end", cell: ({ end }) => end.toFixed(2) },
  ];
}

function labelColumns({ labels }: ReportData): Column<Span>[] {
  if (!labels) return [];
  const cell = (span: Span): string =>
    labels
      .filter((label) => overlaps(label, span))
      .map(({ text }) => text)
      .join(" ");
  return [{ head: "label", kind: "words", cell }];
}

/** They are empty for a row that has no reasons. */
const REASON_COLUMNS: Column<Span | PassedOver>[] = [
  { head: "why", kind: "words", cell: (row) => ("reasons" in row ? whyOf(row) : "") },
  { head: "heard with", kind: "words", cell: (row) => ("reasons" in row ? flagOf(row) : "") },
];

const flagOf = ({ flag }: PassedOver): Cell => (flag ? element("code", flag) : "–");
const asDetail = <Row>(column: Column<Row>): Column<Row> => ({
  ...column,
  kind: column.kind === "words" ? "words detail" : "detail",
});

function writeUtterances(data: ReportData, onChoose: OnChoose): void {
  const { segments, score } = data.methods[0];
  const isFalse = (span: Span): boolean => score!.falseAlarms.some((alarm) => overlaps(alarm, span));
  const commandColumns: Column<(typeof segments)[number]>[] = [
    { head: "command", kind: "words", cell: ({ command }) => command ?? "–" },
    { head: "confidence", kind: "detail", cell: ({ confidence }) => confidence!.toFixed(2) },
  ];
  if (segments[0]?.text !== undefined)
    commandColumns.splice(1, 0, { head: "text", kind: "words", cell: ({ text }) => text ?? "–" });
  addTable("Utterances", segments, [
    ...spanColumns(onChoose, (i) => `▸ ${i + 1}`),
    { head: "start reported", kind: "detail", cell: ({ startReported }) => startReported.toFixed(2) },
    { head: "end reported", kind: "detail", cell: ({ endReported }) => endReported.toFixed(2) },
    ...labelColumns(data).map((column) => ({
      ...column,
      cell: (span: Span, i: number) => (isFalse(span) ? element("em", "false alarm") : column.cell(span, i)),
    })),
    ...(segments[0]?.command === undefined ? [] : commandColumns),
  ]);
}

function writeWakes({ methods: [{ wakes = [], score }] }: ReportData, onChoose: OnChoose): void {
  const { missed = [], false: spurious = [] } = score?.wakes ?? {};
  const rows: (Pick<ReportedWake, "start" | "end" | "text"> & Partial<ReportedWake>)[] = [
    ...wakes,
    ...missed,
  ];
  const verdictOn = ({ start, reported }: (typeof rows)[number]): string =>
    reported === undefined ? "missed" : spurious.some((wake) => wake.start === start) ? "false wake" : "";
  addTable(
    "Wakes",
    rows.sort((a, b) => a.start - b.start),
    [
      ...spanColumns(onChoose, () => "▸"),
      { head: "reported", kind: "detail", cell: ({ reported }) => reported?.toFixed(2) ?? "–" },
      { head: "text", kind: "words", cell: ({ text }) => text },
      { head: "confidence", kind: "detail", cell: ({ confidence }) => confidence?.toFixed(2) ?? "–" },
      { head: "", kind: "words", cell: (row) => element("em", verdictOn(row)) },
    ],
  );
}

function writeMistakes(data: ReportData, onChoose: OnChoose): void {
  const { score, missed } = data.methods[0];
  if (!score) return;
  const misses = missed ?? score.misses;
  const [button, start, end] = spanColumns(onChoose, () => "▸");
  addTable(
    "Misses and false alarms",
    [...misses, ...score.falseAlarms].sort((a, b) => a.start - b.start),
    [
      button,
      start,
      asDetail(end),
      {
        head: "",
        kind: "words",
        cell: (span) => element("em", misses.includes(span) ? "miss" : "false alarm"),
      },
      ...labelColumns(data).map(asDetail),
      ...(missed?.length ? REASON_COLUMNS : []),
    ],
  );
}

function writePassedOver(data: ReportData, onChoose: OnChoose): void {
  const sounds = data.methods.flatMap(({ passedOver }) => passedOver ?? []);
  const notes = [...new Set(sounds.flatMap(({ reasons }) => reasons))].map((reason) =>
    element("p", element("b", REASONS[reason].name), `: ${REASONS[reason].meaning}`),
  );
  const [button, start, end] = spanColumns(onChoose, () => "▸");
  addTable(
    "Passed over by auto",
    sounds,
    [button, start, asDetail(end), ...labelColumns(data).map(asDetail), ...REASON_COLUMNS],
    ...notes,
  );
}

function writeScores({ methods }: ReportData): void {
  const summary = methods[0].score?.summary;
  if (!summary) return;
  addTable("Commands confused", summary.confusions ?? [], [
    { head: "times", cell: ({ count }) => String(count) },
    { head: "", kind: "words", cell: describeMistake },
  ]);
  const figures = figuresIn(summary);
  addTable("Against the labels", figures, [
    { head: "", kind: "words", cell: ({ title }) => title },
    ...methods.map(({ method, score }): Column<(typeof figures)[number]> => ({
      head: method,
      cell: ({ key, decimals }) => score!.summary[key]?.toFixed(decimals) ?? "–",
    })),
  ]);
}

export function writeTables(data: ReportData, onChoose: OnChoose): void {
  writeUtterances(data, onChoose);
  writeWakes(data, onChoose);
  writeMistakes(data, onChoose);
  writePassedOver(data, onChoose);
  writeScores(data);
}
