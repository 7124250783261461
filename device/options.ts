// Checks a Detector's options and packs them for the core.
import type { Recognition } from "./command-set/recognition.ts";
import * as core from "./core/settings.ts";
import { type ChoiceOption, type NumericOption, OPTIONS } from "./option-table.ts";
import type { DetectorOptions } from "./types.ts";

const CALLBACKS = Object.freeze([
  "onSpeechStart",
  "onSpeechEnd",
  "onWake",
  "onAudio",
  "onStream",
  "onFrame",
  "onNoSpeech",
  "onFault",
] as const);

function reject(name: string, wanted: string, value: unknown): never {
  const shown = typeof value === "string" ? `"${value}"` : String(value);
  throw new RangeError(`${name} must be ${wanted}, not ${shown}`);
}

function chosen(value: unknown, { name, choices }: ChoiceOption): number {
  const place = choices.indexOf(value as never);
  if (place < 0) reject(name, `${choices.slice(0, -1).join(", ")} or ${choices[choices.length - 1]}`, value);
  return typeof value === "string" ? place : Number(value);
}

export function inRange(value: unknown, { name, min, max, integer, on }: NumericOption): number {
  if (on !== undefined && typeof value === "boolean") return value ? on : 0;
  if (typeof value === "number" && value >= min && value <= max && (!integer || Number.isInteger(value))) {
    return value;
  }
  const upTo = min === -Infinity ? `of ${max} or less` : `from ${min} to ${max}`;
  const range = max === Infinity ? `of ${min} or more` : upTo;
  reject(
    name,
    `${on === undefined ? "" : "true, false or "}a ${integer ? "whole " : ""}number ${range}`,
    value,
  );
}

/** The method of Commands that a detector calls. */
const ATTACH = Symbol.for("voxedge.commands");

export function recognitionFor({
  commands,
  wakeCommands = [],
}: Partial<DetectorOptions>): Recognition | undefined {
  if (!Array.isArray(wakeCommands) || wakeCommands.some((name) => typeof name !== "string"))
    reject("wakeCommands", "an array of names", wakeCommands);
  if (commands === undefined && wakeCommands.length > 0)
    throw new RangeError("wakeCommands needs the option commands");
  if (commands === undefined) return undefined;
  const attach = (commands as unknown as Record<symbol, unknown> | null)?.[ATTACH];
  if (typeof attach !== "function")
    throw new TypeError('commands must be a Commands, from "voxedge/commands"');
  return attach.call(commands, [...wakeCommands]);
}

/** What Phrases gives a detector. */
export interface Grammar {
  readonly bytes: Uint8Array;
  readonly rules: readonly string[];
  word(index: number): string;
}

const ATTACH_PHRASES = Symbol.for("voxedge.phrases");

export function grammarOf(phrases: unknown): Grammar | undefined {
  if (phrases === undefined) return undefined;
  const attach = (phrases as Record<symbol, unknown> | null)?.[ATTACH_PHRASES];
  if (typeof attach !== "function") throw new TypeError('phrases must be a Phrases, from "voxedge/phrases"');
  return attach.call(phrases);
}

/** A frozen copy of a value for `expecting`, whose names must all be `known`. */
export function expected(value: unknown, known: readonly string[]): readonly string[] | null {
  if (value === null) return null;
  if (!Array.isArray(value)) reject("expecting", "an array of names, or null", value);
  for (const name of value)
    if (!known.includes(name))
      throw new RangeError(
        `expecting has "${String(name)}", which is neither a public rule nor a taught command`,
      );
  return Object.freeze([...value]);
}

export const namesIn = ({ phrases, commands }: Partial<DetectorOptions>): string[] => [
  ...(grammarOf(phrases)?.rules ?? []),
  ...(commands?.names ?? []),
];

function checkNames(options: Partial<DetectorOptions>): void {
  if (typeof options !== "object" || options === null) throw new TypeError("options must be an object");
  for (const name of CALLBACKS) {
    if (options[name] !== undefined && typeof options[name] !== "function") {
      throw new TypeError(`${name} must be a function`);
    }
  }
  for (const name of Object.keys(options)) {
    const known =
      ["commands", "wakeCommands", "phrases", "expecting"].includes(name) ||
      CALLBACKS.some((callback) => callback === name) ||
      OPTIONS.some((option) => option.name === name);
    if (!known) throw new RangeError(`there is no option named "${name}"`);
  }
}

/** The array that the core's Settings reads. Throws a RangeError that names the first bad option. */
export function packSettings(options: Partial<DetectorOptions> = {}): Float32Array {
  checkNames(options);
  const values = new Float32Array(core.SETTINGS_LENGTH);
  if (options.channels === undefined)
    throw new RangeError("channels is required: 1 for mono audio, or 2 for two microphones, interleaved");
  for (const option of OPTIONS) {
    const given = options[option.name];
    // What has no default of its own is a rate, and follows the microphones'.
    const value = given === undefined ? (option.default ?? values[core.SLOT_SAMPLE_RATE]) : given;
    values[option.slot] = "min" in option ? inRange(value, option) : chosen(value, option);
  }
  if (options.channels === 1) {
    if (options.primary) reject("primary", "0", options.primary);
    if (options.method === "canceller")
      throw new RangeError('method "canceller" needs two channels, a primary and a reference microphone');
  }
  values[core.SLOT_COMMANDS] = Number(recognitionFor(options) !== undefined);
  values[core.SLOT_PHRASES] = Number(grammarOf(options.phrases) !== undefined);
  if (options.expecting !== undefined) expected(options.expecting, namesIn(options));
  values[core.SLOT_AUDIO] = Number(options.onAudio !== undefined);
  values[core.SLOT_STREAM] = Number(options.onStream !== undefined);
  values[core.SLOT_FRAMES] = Number(options.onFrame !== undefined);
  if (values[core.SLOT_PITCH_MIN_HZ] >= values[core.SLOT_PITCH_MAX_HZ]) {
    throw new RangeError("pitchMinHz must be less than pitchMaxHz");
  }
  return values;
}
