// `npm run train`: gathers the sounds, compiles the core for the host, and starts the training in Python.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError, Option } from "commander";
import * as layout from "../device/core/detect/auto/layout.ts";
import { NOISE_CUE_COUNT } from "../device/core/output/denoise/cues.ts";
import { ECHO_CUE_COUNT, TALKER_DELAY_FRAMES } from "../device/core/enhance/echo/cues.ts";
import { LINE_DELAY_FRAMES } from "../device/core/dsp/step-line.ts";
import { STEP_FRAMES } from "../device/core/frames.ts";
import { ONE } from "../device/core/nn/network.ts";
import { SLOT_CHANNELS, SLOT_NEAR_TALKER, SLOT_SAMPLE_RATE } from "../device/core/settings.ts";
import { Commands } from "../device/commands.ts";
import type { DetectorOptions } from "../device/index.ts";
import { packSettings } from "../device/options.ts";
import { writeOutput } from "../host-sim/output-file.ts";
import { compileCore } from "../tools/subset/index.ts";
import { COMMANDS_CONSTANTS, probeTake } from "./commands/job.ts";
import { PHONES_LAYOUT, pronunciations } from "./phones/job.ts";
import { fitSearch } from "./phrases/fit.ts";
import { readTrials } from "./phrases/trials.ts";
import { RUNS_UNDER, probesOf } from "./probes.ts";
import {
  COMMANDS_WORDS,
  KEYS,
  type NetworkName,
  PHONES_SOUNDS,
  PHONES_SPEECH,
  RECIPES,
  type Recipe,
  SOURCES,
  phrasesFeatures,
  shippedWeights,
  stamped,
} from "./recipes.ts";

const PACKAGES = "gcc git ffmpeg python3-torch python3-scipy python3-soundfile libopenblas0-pthread";

/** Going on from trained weights takes small steps that keep what they know. A scene that is heard often is learnt by heart. */
const ONWARDS = { hours: 20, updates: 1000, rate: 5e-4, seed: 1 };

const SOUNDS_AND_SEED = ["speech", "noise", "responses", "public", "seed"];

const CLEANING_DELAY_FRAMES = LINE_DELAY_FRAMES + TALKER_DELAY_FRAMES;
const NETWORKS = {
  auto: { inputs: layout.FEATURE_COUNT, delayFrames: layout.AUTO_DELAY_FRAMES },
  echo: { inputs: ECHO_CUE_COUNT, delayFrames: CLEANING_DELAY_FRAMES },
  denoise: { inputs: NOISE_CUE_COUNT, delayFrames: CLEANING_DELAY_FRAMES },
};

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
/** npm runs scripts in the package's folder, but paths are typed in the user's. */
const typedPath = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);

function numberFrom(least: number, whole: boolean): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (Number.isFinite(value) && value >= least && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${whole ? "whole " : ""}number of ${least} or more.`);
  };
}

interface Flags {
  network: NetworkName;
  out?: string;
  work: string;
  mirror?: string;
  python: string;
  // Any of these departs from the recipe.
  speech?: string[];
  noise?: string[];
  responses?: string[];
  public?: true;
  validationSpeech?: string[];
  validationNoise?: string[];
  from?: string | true;
  hours?: number;
  updates?: number;
  rate?: number;
  seed?: number;
}

const defaultOf = (name: keyof typeof ONWARDS): string =>
  `(default: the recipe's, or ${ONWARDS[name]} with --from)`;

const command: Command = new Command("npm run train --")
  .description(
    "Trains one of the networks, by its recipe unless told otherwise. docs/contributing.md has the details.",
  )
  .addOption(new Option("--network <name>", "which one").choices(Object.keys(RECIPES)).default("auto"))
  .option("--out <file>", "where the weights go (default: in place of the shipped ones)")
  .option("--work <folder>", "keeps sounds, mixed scenes and checkpoints", here("../.cache/training"))
  .option("--mirror <folder>", "has the public sources, as OWNER/NAME for a repository and debian/FILE.deb")
  .option("--python <program>", "a Python with torch, scipy and soundfile", "/usr/bin/python3")
  .optionsGroup("Departures from the recipe:")
  .option("--speech <folder...>", "clean speech, in place of the public sources")
  .option("--noise <folder...>", "sounds to ignore, in place of the public sources")
  .option("--responses <folder...>", "measured impulse responses of two microphones")
  .option("--public", "keep the public sources beside those folders")
  .option("--validation-speech <folder...>", "held-out speech (default: a twelfth of each source)")
  .option("--validation-noise <folder...>", "held-out noise (default: the same)")
  .option("--from [file]", "start from the shipped weights, or from these, and not from nothing")
  .option(
    "--hours <number>",
    `hours of scenes to mix, which are kept in memory and on disk ${defaultOf("hours")}`,
    numberFrom(0.1, false),
  )
  .option("--updates <number>", `steps of the optimiser ${defaultOf("updates")}`, numberFrom(1, true))
  .option("--rate <number>", `the optimiser's largest step ${defaultOf("rate")}`, numberFrom(0, false))
  .option("--seed <number>", `seed of every random choice ${defaultOf("seed")}`, numberFrom(0, true));
const {
  network,
  out: outFlag,
  work: workFlag,
  mirror,
  python,
  ...departures
} = command.parse().opts<Flags>();

function runTool(program: string, args: string[]): void {
  const { status, error, stderr } = spawnSync(program, args, { encoding: "utf8" });
  if (status === 0) return;
  const cause = error?.message ?? stderr.trim().split("\n").at(-1);
  command.error(`${program} failed: ${cause}. Training needs Debian's ${PACKAGES}, or their like.`);
}

function runModule(module: string, args: string[]): void {
  const { status } = spawnSync(python, ["-m", module, ...args], {
    cwd: here("."),
    stdio: "inherit",
    // More threads only wait for each other on matrices this small.
    // Large arrays come and go by the thousand, and each would otherwise be fetched from the kernel anew.
    env: {
      ...process.env,
      OPENBLAS_NUM_THREADS: "1",
      MALLOC_MMAP_THRESHOLD_: "1000000000",
      MALLOC_TRIM_THRESHOLD_: "1000000000",
    },
  });
  if (status !== 0) process.exit(status ?? 1);
}

const { from, hours, validationSpeech, validationNoise } = departures;
if (network === "phones" && (from ?? hours ?? validationSpeech ?? validationNoise) !== undefined)
  command.error(
    "--network phones trains from nothing on scenes that it mixes as it goes, and takes no --from, --hours or --validation flag",
  );
if (network === "phrases" && Object.keys(departures).some((name) => !SOUNDS_AND_SEED.includes(name)))
  command.error(
    "--network phrases is fitted in one go, and takes only folders of sounds, --public and --seed",
  );
if (network === "commands" && Object.keys(departures).some((name) => !["noise", "seed"].includes(name)))
  command.error("--network commands is fitted in one go on its own words, and takes only --noise and --seed");

const work = typedPath(workFlag);
const out = typedPath(outFlag ?? shippedWeights(network));
const start =
  departures.from === true ? shippedWeights(network) : departures.from && typedPath(departures.from);
if (start && !existsSync(start)) command.error(`--from: there is no file ${start}`);
for (const folder of [work, dirname(out)]) mkdirSync(folder, { recursive: true });
/** Each network has files of its own, so that they can be trained side by side. */
const own = (name: string): string => join(work, `${network}-${name}`);

runTool(python, ["-c", "import torch, scipy, soundfile"]);
const usesPublic = departures.public || !departures.speech || !departures.noise;

/** The folder that a table's sounds are gathered in. */
function gathered(table: string, name: string): string {
  runModule("gather", [table, join(work, name), ...(mirror ? [typedPath(mirror)] : [])]);
  return join(work, name);
}

const [table, folder] = network in NETWORKS ? [SOURCES, "sounds"] : [PHONES_SOUNDS, "phones-sounds"];
const sounds = usesPublic ? [gathered(table, folder)] : [];
const keys = usesPublic && network === "denoise" ? [gathered(KEYS, "keys")] : [];

function foldersOf(use: "speech" | "noise" | "responses"): string[] {
  const folders = departures[use]?.map(typedPath) ?? [];
  const withPublic = departures.public || folders.length === 0;
  const publics = withPublic ? [...sounds, ...(use === "noise" ? keys : [])] : [];
  return [...publics.map((gathering) => join(gathering, use)), ...folders];
}

mkdirSync(own("core"), { recursive: true });
writeFileSync(join(own("core"), "voxedge-core.h"), compileCore().c);
const library = ["-O3", "-march=native", "-shared", "-fPIC", `-I${own("core")}`];

/** JSON has no infinity. */
const settingsOf = (options: DetectorOptions): number[] =>
  [...packSettings(options)].map(
    (value) => Math.sign(value) * Math.min(Math.abs(value), Number.MAX_SAFE_INTEGER),
  );

function fileOf(name: string, samples: Int16Array | Uint8Array): string {
  writeFileSync(own(name), samples);
  return own(name);
}

function trainOnScenes(network: keyof typeof NETWORKS): void {
  const defaults = start ? ONWARDS : RECIPES[network];
  const groups = Object.entries(layout).filter(([name]) => name.startsWith("AT_"));
  // The fields of training/job.py.
  const job = {
    network,
    speech: foldersOf("speech"),
    noise: foldersOf("noise"),
    responses: foldersOf("responses"),
    validation_speech: departures.validationSpeech?.map(typedPath) ?? [],
    validation_noise: departures.validationNoise?.map(typedPath) ?? [],
    hours: departures.hours ?? defaults.hours,
    updates: departures.updates ?? defaults.updates,
    rate: departures.rate ?? defaults.rate,
    seed: departures.seed ?? defaults.seed,
    start: start ?? null,
    out: own("tables.ts"),
    work,
    probes: probesOf(network).map(({ options, heard, played, mute = [0, 0] }, i) => ({
      settings: settingsOf(options),
      heard: fileOf(`heard-${i}.raw`, heard),
      played: played ? fileOf(`played-${i}.raw`, played) : null,
      mute,
    })),
    layout: {
      feature_count: NETWORKS[network].inputs,
      groups: Object.fromEntries(groups.map(([name, at]) => [name.slice(3).toLowerCase(), at])),
      step_frames: STEP_FRAMES,
      delay_frames: NETWORKS[network].delayFrames,
      one: ONE,
      settings: settingsOf(RUNS_UNDER[network]),
      slots: { sample_rate: SLOT_SAMPLE_RATE, channels: SLOT_CHANNELS, near_talker: SLOT_NEAR_TALKER },
    },
  };
  runTool("gcc", [...library, here("tap.c"), "-o", own("tap.so"), "-lm"]);
  runTool("gcc", [...library, "-ffast-math", here("layers.c"), "-o", own("layers.so"), "-lm"]);
  runModule("train", [JSON.stringify(job)]);
}

/** Runs a module that hears the phone network's speech and sounds, and writes `out`. */
function runOnPhonesScenes(module: string, recipe: Recipe, out: string): void {
  const { updates = 0, rate = 0, seed } = { ...recipe, ...departures };
  // The fields of `Job` in training/phones/train.py.
  const job = {
    table: departures.public || !departures.speech ? PHONES_SPEECH : null,
    mirror: mirror ? typedPath(mirror) : null,
    speech: departures.speech?.map(typedPath) ?? [],
    noise: foldersOf("noise"),
    responses: foldersOf("responses"),
    updates,
    rate,
    seed,
    out,
    work,
    library: own("kernels.so"),
    dictionary: own("dictionary.json"),
    probe: fileOf("heard.raw", probesOf("phones")[0].heard),
    ...PHONES_LAYOUT,
  };
  writeFileSync(job.dictionary, JSON.stringify(pronunciations()));
  runTool("gcc", [
    ...library,
    "-ffinite-math-only",
    "-fno-signed-zeros",
    here("phones/kernels.c"),
    "-o",
    job.library,
    "-lm",
  ]);
  runModule(module, [JSON.stringify(job)]);
}

function fitPhrases(): void {
  runOnPhonesScenes("phrases.trials", RECIPES.phrases, own("trials.json"));
  const tables = fitSearch(readTrials(own("trials.json"), own("trials.powers")), console.log);
  writeFileSync(own("tables.ts"), `// features: ${phrasesFeatures()}\n${tables}`);
}

function fitCommands(): void {
  // The fields of `Job` in training/commands/train.py.
  const job = {
    table: COMMANDS_WORDS,
    mirror: mirror ? typedPath(mirror) : null,
    noise: foldersOf("noise"),
    seed: departures.seed ?? RECIPES.commands.seed,
    out: own("tables.ts"),
    work,
    library: own("tap.so"),
    probe: fileOf("take.raw", probeTake()),
    settings: settingsOf({ channels: 1, echo: true, commands: new Commands() }),
    constants: COMMANDS_CONSTANTS,
  };
  runTool("gcc", [...library, here("commands/tap.c"), "-o", job.library, "-lm"]);
  runModule("commands.train", [JSON.stringify(job)]);
}

if (network === "phones") runOnPhonesScenes("phones.train", RECIPES.phones, own("tables.ts"));
else if (network === "phrases") fitPhrases();
else if (network === "commands") fitCommands();
else trainOnScenes(network);

const byRecipe = Object.keys(departures).length === 0;
writeOutput(out, stamped(network, readFileSync(own("tables.ts"), "utf8"), byRecipe), console.warn);
console.log(`wrote ${out}`);
