import { Command, Option } from "commander";
import { METHODS } from "../../device/options.ts";
import { findRecordings } from "../audio/find.ts";
import { faultPrinter } from "../cli/faults.ts";
import {
  type Flags,
  type Tuning,
  addDetectorFlags,
  methodOption,
  numberIn,
  tuningFrom,
  withExamples,
} from "../cli/flags.ts";
import { forEachFile, withMicrophones } from "../cli/inputs.ts";
import { note, print, printable, warn } from "../cli/terminal.ts";
import { jsonLine, plural } from "../cli/text.ts";
import { detect } from "../detection/detect.ts";
import { InputError } from "../errors.ts";
import { labelsFor } from "../labels/find.ts";
import type { Span } from "../labels/span.ts";
import { FIGURES, type Figure, breachOf, formatSummaries, isFloor } from "../scoring/figures.ts";
import { type Summary, type Tally, summarise, tally } from "../scoring/score.ts";

type Method = NonNullable<Tuning["method"]>;

interface ScoreFlags extends Omit<Flags, "method"> {
  method: Method | "all";
  format: "table" | "json";
  labels?: string;
  joinMs: number;
  byFile?: boolean;
}

/** The exit status when the score is too low, as against 1 for a score that could not be taken. */
const BELOW_LIMIT_STATUS = 2;
/** Labels may overrun the audio by this much before they are taken for another recording's. */
const OVERRUN_SECONDS = 0.5;

const LIMITED = FIGURES.filter(({ limit }) => limit);

const limitOption = (figure: Figure): Option =>
  new Option(`--${figure.limit} <number>`, `the ${isFloor(figure) ? "least" : "most"} for: ${figure.title}`)
    .argParser(numberIn(0, figure.key.endsWith("Percent") ? 100 : Infinity))
    .helpGroup(`Limits (exit status ${BELOW_LIMIT_STATUS} if one is not met):`);

async function scoreRecording(
  file: string,
  tuning: Tuning,
  flags: ScoreFlags,
  inBatch: boolean,
): Promise<Map<string, Tally>> {
  const tallies = new Map<string, Tally>();
  const onFault = faultPrinter(file);
  let labels: Span[] | undefined;
  for (const method of flags.method === "all" ? METHODS : [flags.method]) {
    await withMicrophones(file, flags, async (microphones) => {
      labels ??= await labelsFor(file, flags.labels, inBatch);
      if (flags.method === "all" && method === "canceller" && microphones.layout.channels === 1) return;
      const { segments, duration } = await detect(microphones, { ...tuning, method }, { onFault });
      const overrun = labels.find(({ end }) => end > duration + OVERRUN_SECONDS);
      if (overrun)
        throw new InputError(
          `lasts ${duration} s, but a label ends at ${overrun.end}; labels must be in seconds`,
        );
      tallies.set(method, tally(labels, segments, duration, flags.joinMs / 1000));
    });
  }
  return tallies;
}

function printRecording(file: string, method: string, one: Tally, flags: ScoreFlags): void {
  const { misses: missed, falseAlarms: spurious } = one;
  if (flags.format === "json")
    return print(jsonLine({ file, method, ...summarise([one]), missed, spurious }));
  const list = (title: string, spans: Span[]): string =>
    spans.map(({ start, end }) => `  ${title} ${start.toFixed(2)} to ${end.toFixed(2)} s\n`).join("");
  const found = `${one.matches.length} of ${plural(one.utterances, "utterance")} found`;
  print(`${printable(file)}, ${method}: ${found}\n${list("missed", missed)}${list("false alarm", spurious)}`);
}

function checkLimits(summaries: Map<string, Summary>, flags: ScoreFlags): void {
  for (const figure of LIMITED) {
    const limit: unknown = Reflect.get(flags, limitOption(figure).attributeName());
    if (typeof limit !== "number") continue;
    for (const [method, summary] of summaries) {
      const breach = breachOf(summary, figure, limit);
      if (!breach) continue;
      note(`${method} ${breach}`);
      process.exitCode ||= BELOW_LIMIT_STATUS;
    }
  }
}

async function run(paths: string[], flags: ScoreFlags): Promise<void> {
  const tuning = tuningFrom({ ...flags, method: "auto" });
  if (paths.includes("-") && flags.method === "all")
    throw new InputError("--method all needs files, not standard input");
  const tallies = new Map<string, Tally[]>(METHODS.map((method) => [method, []]));
  let scored = 0;
  const files = findRecordings(paths, flags.raw !== undefined);
  await forEachFile(files, flags, async (file) => {
    for (const [method, one] of await scoreRecording(file, tuning, flags, files.length > 1)) {
      tallies.get(method)!.push(one);
      if (flags.byFile) printRecording(file, method, one, flags);
    }
    scored++;
  });
  if (scored === 0) return;

  const summaries = new Map<string, Summary>();
  for (const [method, all] of tallies) {
    if (all.length === scored) summaries.set(method, summarise(all));
    else if (all.length > 0) warn(`${method} is left out, as only some recordings have two microphones`);
  }
  if (flags.format === "json")
    for (const [method, summary] of summaries) print(jsonLine({ method, files: scored, ...summary }));
  else
    print(
      `${plural(scored, "recording")}, ${[...summaries.values()][0].duration.toFixed(1)} s\n${formatSummaries(summaries)}`,
    );
  checkLimits(summaries, flags);
}

export function scoreCommand(): Command {
  const command = new Command("score")
    .description("compare detection with label files: NAME.txt, .csv or .tsv for each recording")
    .argument("<path...>", "recordings, or folders of them")
    .option(
      "--labels <path>",
      "the label file, or the folder of label files (default: beside each recording)",
    )
    .option(
      "--join-ms <number>",
      "count labels less than this apart as one utterance",
      numberIn(0, Infinity),
      0,
    )
    .option("--by-file", "list each recording's misses and false alarms too")
    .addOption(new Option("--format <name>", "what to print").choices(["table", "json"]).default("table"))
    .action(run);
  for (const figure of LIMITED) command.addOption(limitOption(figure));
  return withExamples(
    addDetectorFlags(command, methodOption(["all"])),
    "voxedge score --method all recordings",
    "voxedge score --min-exact 85 --max-false-alarms 2 recordings",
  );
}
