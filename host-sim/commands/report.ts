import { readFileSync } from "node:fs";
import { Command } from "commander";
import { durationOf } from "../audio/microphones.ts";
import { isAudioName } from "../audio/names.ts";
import { faultPrinter } from "../cli/faults.ts";
import { type Flags, addListeningFlags, numberIn, tuningFrom, withExamples } from "../cli/flags.ts";
import { inputsOf, withMicrophones } from "../cli/inputs.ts";
import { print, printable, warn } from "../cli/terminal.ts";
import { requireTwoMicrophones } from "../detection/detect.ts";
import { stemOf } from "../detection/formats.ts";
import { InputError, aboutFile, causeOf } from "../errors.ts";
import { labelFileFor, labelsFor } from "../labels/find.ts";
import type { Label } from "../labels/parse.ts";
import { OutputFile } from "../output-file.ts";
import { hintAtPlayback } from "../scoring/hints.ts";

interface ReportFlags extends Flags {
  output?: string;
  labels?: string;
  from: number;
  to?: number;
}

/** The page holds its audio, at up to 5 MB a minute. */
const MAX_SECONDS = 600;
/** The build puts the page's script beside the command line. */
const VIEWER = new URL("./report-viewer.js", import.meta.url);

/** A namesake that nobody asked for may be a transcript, so it gets a warning where `--labels` gets an error. */
async function labelsIfAny(file: string, where: string | undefined): Promise<Label[] | undefined> {
  if (where !== undefined) return labelsFor(file, where, false, warn);
  if (file === "-" || !labelFileFor(file)) return undefined;
  return labelsFor(file, undefined, false, warn).catch(
    (error: unknown) => void warn(`${causeOf(error)}; the report shows no labels`),
  );
}

async function run(file: string, flags: ReportFlags): Promise<void> {
  const tuning = await tuningFrom(flags);
  const { from: start, to: end = start + MAX_SECONDS, output: path = `${stemOf(file)}.html` } = flags;
  if (end <= start || end > start + MAX_SECONDS)
    throw new InputError(`--to must be after --from, by at most ${MAX_SECONDS} s`);
  // With the arguments the wrong way round, this is a recording.
  if (isAudioName(path)) throw aboutFile(path, "report writes a page, not audio; name it .html");
  const [{ analyse }, { renderPage }] = await Promise.all([
    import("../report/analyse.ts"),
    import("../report/page.ts"),
  ]);

  await withMicrophones(file, flags, async (microphones) => {
    if (tuning.method === "canceller") requireTwoMicrophones(microphones, "the canceller method");
    const labels = await labelsIfAny(file, flags.labels);
    hintAtPlayback([file], flags);
    const inputs = [...inputsOf(file, flags), labelFileFor(file, flags.labels)];
    const output = new OutputFile(path, inputs, warn);
    const data = await analyse(
      file === "-" ? "standard input" : file,
      microphones,
      tuning,
      { start, end },
      labels,
    );
    output.write(renderPage(data, readFileSync(VIEWER, "utf8")));
    output.commit();
    data.faults.forEach(faultPrinter(file));
    if (flags.to === undefined && durationOf(microphones) > end)
      warn(`the report stops at ${end} s; see a later part with --from`);
  });
  if (path !== "-") print(`${printable(path)}\n`);
}

export function reportCommand(): Command {
  const seconds = numberIn(0, Number.MAX_SAFE_INTEGER);
  const command = new Command("report")
    .description("write one HTML page that shows what each method heard, and plays it")
    .argument("<file>", "a recording, or - for standard input")
    .option("-o, --output <file>", "the page to write (default: NAME.html, here)")
    .option("--labels <path>", "labels to compare with (default: the label file of the recording's name)")
    .option("--words", "mark the words within each utterance")
    .option("--from <seconds>", "where the page begins", seconds, 0)
    .option("--to <seconds>", `where it ends, at most ${MAX_SECONDS} s later`, seconds)
    .action(run);
  return withExamples(
    addListeningFlags(command),
    "voxedge report car.wav -o car.html",
    "voxedge report barge-in.wav --echo --commands phone.commands",
  );
}
