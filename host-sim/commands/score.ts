import { Command, InvalidArgumentError, Option } from "commander";
import { METHODS } from "../../device/option-table.ts";
import { findRecordings } from "../audio/find.ts";
import {
  type Flags,
  type Tuning,
  addListeningFlags,
  methodOption,
  numberIn,
  tuningFrom,
  withExamples,
} from "../cli/flags.ts";
import { forEachFile, withMicrophones } from "../cli/inputs.ts";
import { note, print, warn } from "../cli/terminal.ts";
import { requireTwoMicrophones } from "../detection/detect.ts";
import { InputError } from "../errors.ts";
import { labelFileFor, labelsFor } from "../labels/find.ts";
import { FIGURES, type Figure, isFloor } from "../scoring/figures.ts";
import { type Limits, RECORDING_FAULTS, breachesOf, faultBreachOf } from "../scoring/limits.ts";
import { understand } from "../scoring/meaning.ts";
import { OUTPUTS } from "../scoring/output.ts";
import { hintAtOwnLabels, hintAtPlayback } from "../scoring/hints.ts";
import { SWEPT_SENSITIVITIES, bestOf } from "../scoring/sweep.ts";
import { type Result, type Trial, figuresOf, runTrials } from "../scoring/trials.ts";

type Method = NonNullable<Tuning["method"]>;

interface ScoreFlags extends Omit<Flags, "method"> {
  method: Method | "all";
  format: keyof typeof OUTPUTS;
  labels?: string;
  joinMs: number;
  byFile?: boolean;
  sweep?: boolean;
  eachFile?: boolean;
  allowFaults?: string[];
}

/** The exit status when the score is too low or has a fault, as against 1 for a score that could not be taken. */
const BELOW_LIMIT_STATUS = 2;
const LIMITS_GROUP = `Limits (exit status ${BELOW_LIMIT_STATUS} if one is not met, or a recording has a fault):`;

const LIMITED = FIGURES.filter(({ limit }) => limit);

const limitOption = (figure: Figure): Option =>
  new Option(`--${figure.limit} <number>`, `the ${isFloor(figure) ? "least" : "most"} for: ${figure.title}`)
    .argParser(numberIn(0, figure.key.endsWith("Percent") ? 100 : Infinity))
    .helpGroup(LIMITS_GROUP);

/** The limits that the flags set. */
const limitsIn = (flags: ScoreFlags): Limits => ({
  eachFile: flags.eachFile,
  figures: LIMITED.map((figure) => ({
    figure,
    limit: Reflect.get(flags, limitOption(figure).attributeName()),
  })).filter(({ limit }) => limit !== undefined),
});

function faultKinds(text: string, earlier: string[] = []): string[] {
  const kinds = text.split(",").map((kind) => kind.trim());
  if (kinds.every((kind) => RECORDING_FAULTS.some((known) => known === kind))) return [...earlier, ...kinds];
  throw new InvalidArgumentError(`The kinds are ${RECORDING_FAULTS.join(", ")}.`);
}

/** For each method, one trial, or one for each step of a sweep. */
async function planTrials(flags: ScoreFlags): Promise<Map<Method, Trial[]>> {
  const tuning = await tuningFrom({ ...flags, method: "auto" });
  const { figures } = limitsIn(flags);
  if (flags.eachFile && figures.length === 0)
    throw new InputError("--each-file needs a limit, such as --min-found");
  const { outcomes, wakes } = understand([], { segments: [] }, tuning);
  for (const limit of figures.map(({ figure }) => figure.limit!)) {
    if (limit.includes("commands") && !outcomes)
      throw new InputError(`--${limit} needs --commands, or --phrases with a rule other than <wake>`);
    if (limit.includes("wakes") && !wakes)
      throw new InputError(`--${limit} needs --phrases with a <wake> rule, or --wake-commands`);
  }
  const variants = flags.sweep
    ? SWEPT_SENSITIVITIES.map((sensitivity) => ({ ...tuning, sensitivity }))
    : [tuning];
  return new Map(
    (flags.method === "all" ? METHODS : [flags.method]).map((method) => [
      method,
      variants.map((variant) => ({ tuning: { ...variant, method }, results: [] })),
    ]),
  );
}

function scoreRecording(
  file: string,
  plan: Map<Method, Trial[]>,
  flags: ScoreFlags,
  inBatch: boolean,
): Promise<void> {
  return withMicrophones(file, flags, async (microphones) => {
    const labels = await labelsFor(file, flags.labels, inBatch, warn);
    if (flags.method === "canceller") requireTwoMicrophones(microphones, "the canceller method");
    const able = [...plan].filter(([method]) => method !== "canceller" || microphones.layout.channels === 2);
    const trials = able.flatMap(([, trials]) => trials);
    await runTrials(trials, { file, microphones, labels }, flags.joinMs / 1000);
    hintAtOwnLabels(labelFileFor(file, flags.labels)!, trials);
    // A sweep lists the recordings once it knows the best setting.
    if (flags.byFile && !flags.sweep)
      for (const [method, [{ results }]] of able)
        print(OUTPUTS[flags.format].recording(method, results.at(-1)!));
  });
}

/** Both printers give each method's results, for the limits: of a sweep, those at its best setting. */
function printTotals(plan: Map<Method, Trial[]>, files: number, flags: ScoreFlags): Map<Method, Result[]> {
  const byMethod = new Map([...plan].map(([method, [{ results }]]) => [method, results]));
  print(OUTPUTS[flags.format].totals(files, byMethod));
  return byMethod;
}

function printSweeps(plan: Map<Method, Trial[]>, files: number, flags: ScoreFlags): Map<Method, Result[]> {
  const output = OUTPUTS[flags.format];
  const rowOf = ({ tuning, results }: Trial) => {
    const figures = figuresOf(results);
    const withinLimits = breachesOf(results, limitsIn(flags)).length === 0;
    const splitOrJoined = figures.split + figures.joined;
    return { sensitivity: tuning.sensitivity!, figures, splitOrJoined, withinLimits, results };
  };
  const sweeps = new Map([...plan].map(([method, trials]) => [method, trials.map(rowOf)]));
  if (flags.byFile)
    for (const [method, rows] of sweeps)
      for (const result of bestOf(rows).results) print(output.recording(method, result));
  print(output.sweeps(files, sweeps));
  return new Map([...sweeps].map(([method, rows]) => [method, bestOf(rows).results]));
}

/** A folder's search passes over a scene's stems. So does this, when a pattern such as *.wav has named them. */
function recordingsIn(paths: string[], { raw, labels }: ScoreFlags): string[] {
  const files = findRecordings(paths, raw !== undefined, { warn, labels });
  const stems = files.filter((file) => {
    const scene = file.replace(/\.(speech|noise|echo)\.wav$/, ".wav");
    return scene !== file && files.includes(scene) && !labelFileFor(file, labels);
  });
  if (stems.length > 0) warn(`skipped (part of the recording of that name): ${stems.join(", ")}`);
  return files.filter((file) => !stems.includes(file));
}

async function run(paths: string[], flags: ScoreFlags): Promise<void> {
  const plan = await planTrials(flags);
  const files = recordingsIn(paths, flags);
  hintAtPlayback(files, flags);
  let scored = 0;
  await forEachFile(files, flags, async (file) => {
    await scoreRecording(file, plan, flags, files.length > 1);
    scored++;
  });
  if (scored === 0) return;

  for (const [method, [{ results }]] of plan) {
    if (results.length < scored) plan.delete(method);
    if (results.length < scored && results.length > 0)
      warn(`${method} is left out, as only some recordings have two microphones`);
  }
  const byMethod = (flags.sweep ? printSweeps : printTotals)(plan, scored, flags);
  const { commands, wakes } = figuresOf([...byMethod.values()][0]);
  if (commands === 0 && !(wakes && flags.wakeCommands))
    warn(
      `no label's text is ${flags.phrases ? "a phrase or " : ""}the name of a command, so all speech counts as other speech`,
    );
  for (const [method, results] of byMethod)
    for (const breach of breachesOf(results, limitsIn(flags)).concat(
      faultBreachOf(results, flags.allowFaults ?? []) ?? [],
    )) {
      note(`${method} ${breach}`);
      process.exitCode ||= BELOW_LIMIT_STATUS;
    }
}

export function scoreCommand(): Command {
  const command = new Command("score")
    .description("compare detection with label files, such as NAME.txt for NAME.wav")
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
    .option("--by-file", "list each recording's errors too")
    .addOption(
      new Option("--sweep", "try every sensitivity, in steps of 0.1, and name the best").conflicts(
        "sensitivity",
      ),
    )
    .addOption(new Option("--format <name>", "what to print").choices(Object.keys(OUTPUTS)).default("table"))
    .action(run);
  for (const figure of LIMITED) command.addOption(limitOption(figure));
  for (const option of [
    new Option("--each-file", "hold each recording to the limits too"),
    new Option(
      "--allow-faults <kinds>",
      "faults that do not fail the run, such as clipping,swapped",
    ).argParser(faultKinds),
  ])
    command.addOption(option.helpGroup(LIMITS_GROUP));
  return withExamples(
    addListeningFlags(command, methodOption(["all"])),
    "voxedge score --method all recordings",
    "voxedge score --sweep --max-false-alarms-per-hour 10 recordings",
    "voxedge score --commands phone.commands recordings",
    "voxedge score --phrases toy.jsgf --max-false-wakes-per-hour 0.5 recordings",
    "voxedge score --min-exact 85 --max-false-alarms 2 recordings",
  );
}
