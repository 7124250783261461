// The flags that commands share. The detector's are made from the library's own table of options.
import { readFileSync, statSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { Commands } from "../../device/commands.ts";
import type { DetectorOptions } from "../../device/index.ts";
import { METHODS, NUMERIC_OPTIONS, TALKERS, packSettings } from "../../device/options.ts";
import { DEFAULT_RAW_RATE, type InputOptions, checkInputOptions } from "../audio/microphones.ts";
import { RAW_ENCODINGS } from "../audio/pcm.ts";
import { MAX_CHANNELS, MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from "../audio/stream.ts";
import { InputError, aboutFile, causeOf } from "../errors.ts";
import { OPTION_HELP } from "./option-help.ts";

/** The library's options but for the callbacks and those that describe the stream. */
export type Tuning = Omit<DetectorOptions, `on${string}` | "sampleRate" | "channels" | "primary" | "echo">;

/** `commands` is the name of a saved set. */
export type Flags = InputOptions & Omit<Tuning, "commands"> & { commands?: string };

/** Far more than the largest set takes. */
const MAX_COMMANDS_BYTES = 2 ** 26;
/** The papers' constants are named for their method, or their stage. */
const PAPER_CONSTANT = /^(entropy|edge|energy|canceller|pitch|harmonic|word)[A-Z]/;

const flagFor = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

/** A parser for Commander that takes a number within a range. */
export function numberIn(min: number, max: number, integer = false): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (value >= min && value <= max && (!integer || Number.isInteger(value) || value === Infinity))
      return value;
    const range =
      max === Infinity
        ? `of at least ${min}`
        : min === -Infinity
          ? `of at most ${max}`
          : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`It must be a ${integer ? "whole " : ""}number ${range}.`);
  };
}

export function addInputFlags(command: Command): Command {
  const channel = numberIn(0, MAX_CHANNELS - 1, true);
  return command
    .optionsGroup("Input:")
    .option("--primary <channel>", "the channel nearer the talker, counted from 0 (default: 0)", channel)
    .option(
      "--reference <channel>",
      "the channel of the second microphone (default: the first other one)",
      channel,
    )
    .option("--reference-file <file>", "take the second microphone from this file")
    .option("--downmix", "hear the mean of all channels, as one microphone")
    .option(
      "--playback-file <file>",
      "what the speaker played, starting with the recording; its echo is cancelled",
    )
    .option("--echo", "the same, with each recording's playback/NAME or NAME.playback, in any format")
    .option(
      "--channels <count>",
      "1 to use the primary alone; with --raw, how many are interleaved (default there: 1)",
      numberIn(1, MAX_CHANNELS, true),
    )
    .option(
      "--sample-rate <hz>",
      `convert to 8000, 16000, 32000 or 48000 first; with --raw, the input's rate (default there: ${DEFAULT_RAW_RATE})`,
      numberIn(MIN_SAMPLE_RATE, MAX_SAMPLE_RATE, true),
    )
    .addOption(
      new Option("--raw <encoding>", "the input is samples with no header").choices(
        Object.keys(RAW_ENCODINGS),
      ),
    );
}

/** Adds a flag for each numeric option of the library whose name matches. */
export function addTuningFlags(command: Command, names = /./): Command {
  for (const { name, min, max, integer, default: fallback } of NUMERIC_OPTIONS) {
    if (!names.test(name)) continue;
    const option = new Option(
      `${flagFor(name)} <number>`,
      `${OPTION_HELP[name]} (default: ${Number(fallback.toPrecision(6))})`,
    );
    // Commander would take --no-speech-ms for the opposite of a switch.
    option.negate = false;
    command.addOption(
      option
        .argParser(numberIn(min, max, integer))
        .helpGroup(PAPER_CONSTANT.test(name) ? "Constants of the methods:" : "Detection:"),
    );
  }
  return command;
}

export function methodOption(extraChoices: string[] = []): Option {
  return new Option("--method <name>", "how speech is told from noise")
    .choices([...METHODS, ...extraChoices])
    .default("auto")
    .helpGroup("Detection:");
}

const talkerOption = (): Option =>
  new Option(
    "--talker <who>",
    "with two microphones, near ignores distant voices once a near one has been heard (default: any)",
  )
    .choices(TALKERS)
    .helpGroup("Detection:");

export const denoiseOption = (): Option =>
  new Option("--denoise", "suppress noise in the audio; the segments stay the same").helpGroup("Detection:");

const commandsOption = (): Option =>
  new Option("--commands <file>", "name each utterance from this set, which teach writes").helpGroup(
    "Detection:",
  );

function readCommands(file: string): Commands {
  try {
    if (statSync(file).size > MAX_COMMANDS_BYTES)
      throw new InputError("is too large to be a set of commands");
    return new Commands(readFileSync(file));
  } catch (error) {
    throw aboutFile(file, error);
  }
}

/** The method, the input flags and all tuning flags. */
export const addDetectorFlags = (command: Command, method = methodOption()): Command =>
  addTuningFlags(
    addInputFlags(
      command
        .addOption(method)
        .addOption(talkerOption())
        .addOption(denoiseOption())
        .addOption(commandsOption()),
    ),
  );

/** Picks the library's options out of a command's flags, and checks them before any file is opened. */
export function tuningFrom(flags: Flags): Tuning {
  checkInputOptions(flags);
  const names = ["method", "talker", "words", "pitch", "denoise", ...NUMERIC_OPTIONS.map(({ name }) => name)];
  const tuning: Tuning = Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
  if (flags.commands !== undefined) tuning.commands = readCommands(flags.commands);
  try {
    packSettings({ ...tuning, channels: 2 });
  } catch (error) {
    throw new InputError(causeOf(error).replace(/\b[a-z]+([A-Z][a-z]*)+\b/g, flagFor));
  }
  return tuning;
}

/** Closes a command's help with example lines. */
export const withExamples = (command: Command, ...examples: string[]): Command =>
  command.addHelpText("after", `\nExample${examples.length > 1 ? "s" : ""}:\n  ${examples.join("\n  ")}`);
