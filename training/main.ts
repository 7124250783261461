// `npm run train`: compiles the core's features for the host, then starts the training in Python.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError } from "commander";
import * as layout from "../device/core/detect/auto/layout.ts";
import { packSettings } from "../device/options.ts";
import { compileCore } from "../tools/subset/index.ts";

const PACKAGES = "gcc python3-torch python3-scipy python3-soundfile libopenblas0-pthread";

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
  speech: string[];
  noise: string[];
  validationSpeech?: string[];
  validationNoise?: string[];
  hours: number;
  updates: number;
  ablationUpdates: number;
  seed: number;
  out: string;
  work: string;
  python: string;
}

const command: Command = new Command("npm run train --")
  .description("Trains the network of the auto method. docs/training.md has the details.")
  .requiredOption("--speech <folder...>", "clean speech")
  .requiredOption("--noise <folder...>", "sounds to ignore")
  .option("--validation-speech <folder...>", "held-out speech to report progress on (default: --speech)")
  .option("--validation-noise <folder...>", "held-out noise (default: --noise)")
  .option(
    "--hours <number>",
    "hours of scenes to mix; each takes 45 MB of memory",
    numberFrom(0.1, false),
    120,
  )
  .option("--updates <number>", "steps of the optimiser", numberFrom(1, true), 45000)
  .option(
    "--ablation-updates <number>",
    "afterwards, adapt this long without each group of inputs",
    numberFrom(0, true),
    0,
  )
  .option("--seed <number>", "seed of every random choice", numberFrom(0, true), 1)
  .option("--out <file>", "where the weights go", here("../device/core/detect/auto/weights.ts"))
  .option("--work <folder>", "keeps decoded sounds between runs", here("../.cache/training"))
  .option("--python <program>", "a Python with torch, scipy and soundfile", "/usr/bin/python3");
const flags = command.parse().opts<Flags>();

function runTool(program: string, args: string[]): void {
  const { status, error, stderr } = spawnSync(program, args, { encoding: "utf8" });
  if (status === 0) return;
  const cause = error?.message ?? stderr.trim().split("\n").at(-1);
  command.error(`${program} failed: ${cause}. Training needs Debian's ${PACKAGES}, or their like.`);
}

const work = typedPath(flags.work);
const out = typedPath(flags.out);
for (const folder of [work, dirname(out)]) mkdirSync(folder, { recursive: true });
runTool(flags.python, ["-c", "import torch, scipy, soundfile"]);
writeFileSync(join(work, "voxedge-core.h"), compileCore().c);
const library = ["-O3", "-march=native", "-shared", "-fPIC", `-I${work}`];
runTool("gcc", [...library, here("features.c"), "-o", join(work, "features.so"), "-lm"]);
runTool("gcc", [...library, "-ffast-math", here("recurrence.c"), "-o", join(work, "recurrence.so"), "-lm"]);

const job = {
  ...flags,
  work,
  out,
  speech: flags.speech.map(typedPath),
  noise: flags.noise.map(typedPath),
  validationSpeech: (flags.validationSpeech ?? flags.speech).map(typedPath),
  validationNoise: (flags.validationNoise ?? flags.noise).map(typedPath),
  layout: {
    ...layout,
    settings: [...packSettings({})].map((value) => Math.min(value, Number.MAX_SAFE_INTEGER)),
  },
};
const { status } = spawnSync(flags.python, [here("train.py"), JSON.stringify(job)], {
  stdio: "inherit",
  // More threads only wait for each other on matrices this small.
  env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
});
process.exit(status ?? 1);
