// `npm run train`: compiles the core's features for the host, then starts the training in Python.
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
import { packSettings } from "../device/options.ts";
import { writeOutput } from "../host-sim/output-file.ts";
import { compileCore } from "../tools/subset/index.ts";

const PACKAGES = "gcc python3-torch python3-scipy python3-soundfile libopenblas0-pthread";

/** Going on from trained weights takes small steps that keep what they know. A scene that is heard often is learnt by heart. */
const DEFAULTS = {
  afresh: { hours: 300, updates: 45000, rate: 4e-3 },
  onwards: { hours: 20, updates: 1000, rate: 5e-4 },
};

const CLEANING_DELAY_FRAMES = LINE_DELAY_FRAMES + TALKER_DELAY_FRAMES;
const NETWORKS = {
  auto: { folder: "detect/auto", inputs: layout.FEATURE_COUNT, delayFrames: layout.AUTO_DELAY_FRAMES },
  echo: { folder: "enhance/echo", inputs: ECHO_CUE_COUNT, delayFrames: CLEANING_DELAY_FRAMES },
  denoise: { folder: "output/denoise", inputs: NOISE_CUE_COUNT, delayFrames: CLEANING_DELAY_FRAMES },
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
  network: keyof typeof NETWORKS;
  speech: string[];
  noise: string[];
  validationSpeech?: string[];
  validationNoise?: string[];
  responses?: string[];
  from?: string | true;
  hours?: number;
  updates?: number;
  rate?: number;
  seed: number;
  out?: string;
  work: string;
  python: string;
}

const defaultOf = (name: keyof typeof DEFAULTS.afresh): string =>
  `(default: ${DEFAULTS.afresh[name]}, or ${DEFAULTS.onwards[name]} with --from)`;

const command: Command = new Command("npm run train --")
  .description("Trains one of the networks. docs/training.md has the details.")
  .addOption(new Option("--network <name>", "which one").choices(Object.keys(NETWORKS)).default("auto"))
  .requiredOption("--speech <folder...>", "clean speech")
  .requiredOption("--noise <folder...>", "sounds to ignore")
  .option("--validation-speech <folder...>", "held-out speech to report progress on (default: --speech)")
  .option("--validation-noise <folder...>", "held-out noise (default: --noise)")
  .option("--responses <folder...>", "measured impulse responses of two microphones")
  .option("--from [file]", "start from the shipped weights, or from these, and not from nothing")
  .option(
    "--hours <number>",
    `hours of scenes to mix, which are kept in memory and on disk ${defaultOf("hours")}`,
    numberFrom(0.1, false),
  )
  .option("--updates <number>", `steps of the optimiser ${defaultOf("updates")}`, numberFrom(1, true))
  .option("--rate <number>", `the optimiser's largest step ${defaultOf("rate")}`, numberFrom(0, false))
  .option("--seed <number>", "seed of every random choice", numberFrom(0, true), 1)
  .option("--out <file>", "where the weights go (default: in place of the shipped ones)")
  .option("--work <folder>", "keeps decoded sounds, mixed scenes and checkpoints", here("../.cache/training"))
  .option("--python <program>", "a Python with torch, scipy and soundfile", "/usr/bin/python3");
const flags = command.parse().opts<Flags>();

function runTool(program: string, args: string[]): void {
  const { status, error, stderr } = spawnSync(program, args, { encoding: "utf8" });
  if (status === 0) return;
  const cause = error?.message ?? stderr.trim().split("\n").at(-1);
  command.error(`${program} failed: ${cause}. Training needs Debian's ${PACKAGES}, or their like.`);
}

const work = typedPath(flags.work);
const network = NETWORKS[flags.network];
const shipped = here(`../device/core/${network.folder}/weights.ts`);
const out = typedPath(flags.out ?? shipped);
const start = flags.from === true ? shipped : flags.from && typedPath(flags.from);
if (start && !existsSync(start)) command.error(`--from: there is no file ${start}`);
for (const folder of [work, dirname(out)]) mkdirSync(folder, { recursive: true });
runTool(flags.python, ["-c", "import torch, scipy, soundfile"]);
writeFileSync(join(work, "voxedge-core.h"), compileCore().c);
const library = ["-O3", "-march=native", "-shared", "-fPIC", `-I${work}`];
const extractor = flags.network === "auto" ? "features" : "cleaning";
runTool("gcc", [...library, here(`${extractor}.c`), "-o", join(work, `${extractor}.so`), "-lm"]);
runTool("gcc", [...library, "-ffast-math", here("layers.c"), "-o", join(work, "layers.so"), "-lm"]);

const defaults = start ? DEFAULTS.onwards : DEFAULTS.afresh;
const groups = Object.entries(layout).filter(([name]) => name.startsWith("AT_"));
// The fields of training/job.py.
const job = {
  network: flags.network,
  speech: flags.speech.map(typedPath),
  noise: flags.noise.map(typedPath),
  responses: (flags.responses ?? []).map(typedPath),
  validation_speech: (flags.validationSpeech ?? flags.speech).map(typedPath),
  validation_noise: (flags.validationNoise ?? flags.noise).map(typedPath),
  hours: flags.hours ?? defaults.hours,
  updates: flags.updates ?? defaults.updates,
  rate: flags.rate ?? defaults.rate,
  seed: flags.seed,
  start: start ?? null,
  out: join(work, "trained-weights.ts"),
  work,
  probe: here("../test/fixtures/car-two-mic.wav"),
  layout: {
    feature_count: network.inputs,
    groups: Object.fromEntries(groups.map(([name, at]) => [name.slice(3).toLowerCase(), at])),
    step_frames: STEP_FRAMES,
    delay_frames: network.delayFrames,
    one: ONE,
    settings: [...packSettings({ channels: 2, talker: "near" })].map(
      (value) => Math.sign(value) * Math.min(Math.abs(value), Number.MAX_SAFE_INTEGER),
    ),
  },
};
const { status } = spawnSync(flags.python, [here("train.py"), JSON.stringify(job)], {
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
writeOutput(out, readFileSync(job.out), console.warn);
console.log(`wrote ${out}`);
