import { Command, Option } from "commander";
import { MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from "../audio/stream.ts";
import { numberIn, withExamples } from "../cli/flags.ts";
import { print, printable } from "../cli/terminal.ts";
import { plural } from "../cli/text.ts";
import { SPACES } from "../scene/layout.ts";

interface MixFlags {
  speech: string[];
  noise?: string[];
  snr: number;
  seed: number;
  count?: number;
  gapMs: number;
  sampleRate: number;
  channels: number;
  space: keyof typeof SPACES;
  spacingCm: number;
  distanceCm?: number;
  angle: number;
  stems?: boolean;
}

async function run(path: string, flags: MixFlags): Promise<void> {
  const { mixFiles } = await import("../scene/mix-files.ts");
  const { paths, duration, labelCount } = await mixFiles(path, {
    ...flags,
    noise: flags.noise ?? [],
    snrDb: flags.snr,
    gapSeconds: flags.gapMs / 1000,
    spacingMetres: flags.spacingCm / 100,
    talkerMetres: flags.distanceCm && flags.distanceCm / 100,
    talkerDegrees: flags.angle,
  });
  print(`${printable(paths.join(", "))}: ${plural(labelCount, "utterance")} in ${duration.toFixed(2)} s\n`);
}

export function mixCommand(): Command {
  const distances = Object.entries(SPACES).map(([name, { talkerMetres }]) => `${name} ${100 * talkerMetres}`);
  const command = new Command("mix")
    .description("build a noisy test scene, and its labels, from clean speech and noise")
    .usage("<out> --speech <path...> [options]")
    .argument("<out>", "the WAV file to write; the labels go beside it, as .txt")
    .requiredOption("--speech <path...>", "clean recordings, or folders of them")
    .option("--noise <path...>", "recordings or folders; each is played from a place of its own")
    .option("--snr <db>", "speech over noise at the primary, from 200 to 3800 Hz", numberIn(-30, 90), 10)
    .option("--seed <number>", "the same seed gives the same scene", numberIn(0, 2 ** 32 - 1, true), 1)
    .option(
      "--count <number>",
      "how many speech clips to draw (default: each once)",
      numberIn(1, 100000, true),
    )
    .option("--gap-ms <number>", "the shortest pause between clips", numberIn(0, 600000), 1000)
    .option("--sample-rate <hz>", "the scene's rate", numberIn(MIN_SAMPLE_RATE, MAX_SAMPLE_RATE, true), 16000)
    .option("--stems", "also write the two parts, as .speech.wav and .noise.wav")
    .optionsGroup("Geometry:")
    .option("--channels <count>", "1 or 2 microphones; the primary is channel 0", numberIn(1, 2, true), 2)
    .addOption(
      new Option("--space <name>", "where it all happens").choices(Object.keys(SPACES)).default("cabin"),
    )
    .option("--spacing-cm <number>", "between the microphones", numberIn(1, 100), 20)
    .option(
      "--distance-cm <number>",
      `from the talker to the primary (default: ${distances.join(", ")})`,
      numberIn(1, 1000),
    )
    .option(
      "--angle <degrees>",
      "of the talker: 0 is in line, beyond the primary; 90 is to the side",
      numberIn(0, 180),
      30,
    )
    .action(run);
  return withExamples(
    command,
    "voxedge mix scene.wav --speech words --noise engine.wav radio.mp3 --snr 0 --seed 7",
  );
}
