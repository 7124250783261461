// The flags that commands share. The detector's are made from the library's own table of options.
import { readFileSync, statSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { Commands } from "../../device/commands.ts";
import type { DetectorOptions } from "../../device/index.ts";
import { METHODS, OPTIONS, type Option as Row } from "../../device/option-table.ts";
import { packSettings } from "../../device/options.ts";
import { DEFAULT_RAW_RATE, type InputOptions, checkInputOptions } from "../audio/microphones.ts";
import { RAW_ENCODINGS } from "../audio/pcm.ts";
import { MAX_CHANNELS, MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from "../audio/stream.ts";
import { InputError, aboutFile, causeOf } from "../errors.ts";
import { addOptionsFile } from "./options-file.ts";
import { DICTIONARY_HELP, readPhrases } from "./phrases.ts";

/** These describe the streams, so the recordings settle them. */
const LAYOUT = ["sampleRate", "channels", "primary", "echo", "playbackRate"] as const;

/** The library's options but for those and the callbacks. */
export type Tuning = Omit<DetectorOptions, `on${string}` | (typeof LAYOUT)[number]>;

/** The flags that name a file to read the detector's options from. */
export interface TuningFiles {
  commands?: string;
  phrases?: string;
  dictionary?: string;
  options?: string;
}

export type Flags = InputOptions & Omit<Tuning, keyof TuningFiles> & TuningFiles;

/** Far more than the largest set takes. */
const MAX_COMMANDS_BYTES = 2 ** 26;
/** The papers' constants are named for their method, or their stage. */
const PAPER_CONSTANT = /^(entropy|edge|energy|canceller|pitch|harmonic|word)[A-Z]/;

export const flagFor = (name: string): string =>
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
    .option("--playback-channel <channel>", "the same, from this channel of the recording", channel)
    .option(
      "--playback-rate <hz>",
      "with --raw, the rate of a playback file that has no header (default: the recording's)",
      numberIn(MIN_SAMPLE_RATE, MAX_SAMPLE_RATE, true),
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

const BARE = "true";

/** A switch that may take a number would take the name of a file for one, unless it is given a value of its own. */
export function withSwitchesClosed(args: readonly string[]): string[] {
  const flags = OPTIONS.filter((row) => "on" in row).map(({ name }) => flagFor(name));
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, at) =>
    at < end && flags.includes(arg) && Number.isNaN(Number(args[at + 1])) ? `${arg}=${BARE}` : arg,
  );
}

function optionFor(row: Row): Option {
  const flag = flagFor(row.name);
  if ("min" in row && row.on !== undefined) {
    const number = numberIn(row.min, row.max);
    return new Option(`${flag} [number]`, row.help).argParser((text) => text === BARE || number(text));
  }
  if ("min" in row) {
    const option = new Option(
      `${flag} <number>`,
      `${row.help} (default: ${Number(Number(row.default).toPrecision(6))})`,
    );
    // Commander would take --no-speech-ms for the opposite of a switch.
    option.negate = false;
    return option.argParser(numberIn(row.min, row.max, row.integer));
  }
  if (typeof row.default === "boolean") return new Option(flag, row.help);
  return new Option(`${flag} <name>`, `${row.help} (default: ${row.default})`).choices(
    row.choices.map(String),
  );
}

/** Adds a flag for each option of the library that has help, and whose name matches. */
export function addTuningFlags(command: Command, names = /./): Command {
  for (const row of OPTIONS.filter(({ name, help }) => help && names.test(name)))
    command.addOption(
      optionFor(row).helpGroup(PAPER_CONSTANT.test(row.name) ? "Constants of the methods:" : "Detection:"),
    );
  return addOptionsFile(command);
}

export function methodOption(extraChoices: string[] = []): Option {
  return new Option("--method <name>", "how speech is told from noise")
    .choices([...METHODS, ...extraChoices])
    .default("auto")
    .helpGroup("Detection:");
}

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

const namesIn = (list: string): string[] => list.split(",").map((name) => name.trim());

function checkedWakeCommands(names: readonly string[], { commands }: Tuning): readonly string[] {
  if (!commands) throw new InputError("--wake-commands needs --commands");
  const unknown = names.find((name) => !commands.names.includes(name));
  if (unknown === undefined) return names;
  throw new InputError(`--wake-commands has "${unknown}", which is not one of: ${commands.names.join(", ")}`);
}

function checkedNames(names: readonly string[], { phrases, commands }: Tuning): string[] {
  if (!phrases && !commands) throw new InputError("--expecting needs --phrases or --commands");
  const known = [...(phrases?.rules ?? []), ...(commands?.names ?? [])];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return [...names];
  throw new InputError(`--expecting has "${unknown}", which is not one of: ${known.join(", ")}`);
}

/** The method, the input flags and all tuning flags. */
export const addDetectorFlags = (command: Command, method = methodOption()): Command =>
  addTuningFlags(addInputFlags(command.addOption(method).addOption(commandsOption())));

/** With typed phrases too, for the commands that report what is said. */
export const addListeningFlags = (command: Command, method?: Option): Command =>
  addDetectorFlags(
    command
      .optionsGroup("Detection:")
      .option("--phrases <file>", "hear the wake words and commands of this grammar, as JSGF or compiled")
      .option("--dictionary <file>", `with a grammar, ${DICTIONARY_HELP}`)
      .option("--expecting <names>", "the only rules and commands in force, such as yes,cancel", namesIn)
      .option("--wake-commands <names>", "with --commands, spot these anywhere as wake words", namesIn),
    method,
  );

/** Picks the library's options out of a command's flags, and checks them before any recording is opened. */
export async function tuningFrom(flags: Flags): Promise<Tuning> {
  checkInputOptions(flags);
  const names = OPTIONS.map(({ name }): string => name).filter((name) => !LAYOUT.some((own) => own === name));
  const tuning: Tuning = Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
  if (flags.commands !== undefined) tuning.commands = readCommands(flags.commands);
  if (flags.phrases !== undefined) tuning.phrases = await readPhrases(flags.phrases, flags.dictionary);
  else if (flags.dictionary !== undefined) throw new InputError("--dictionary needs --phrases");
  if (flags.expecting) tuning.expecting = checkedNames(flags.expecting, tuning);
  if (flags.wakeCommands?.length) tuning.wakeCommands = checkedWakeCommands(flags.wakeCommands, tuning);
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
