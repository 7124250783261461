// Checks a Detector's options and packs them for the core.
import type { Recognition } from "./command-set/recognition.ts";
import * as canceller from "./core/enhance/defaults.ts";
import * as edge from "./core/detect/edge/defaults.ts";
import * as entropy from "./core/detect/entropy/defaults.ts";
import { FRAME_MS } from "./core/frames.ts";
import * as harmonic from "./core/detect/harmonic/defaults.ts";
import * as core from "./core/settings.ts";
import * as words from "./core/segment/words/defaults.ts";
import type { DetectorOptions, Method, Talker } from "./types.ts";

/** The options that take any number in a range. */
export type NumericName = Exclude<
  {
    [Name in keyof DetectorOptions]-?: DetectorOptions[Name] extends number | undefined ? Name : never;
  }[keyof DetectorOptions],
  "sampleRate" | "channels" | "primary"
>;

export interface NumericOption {
  readonly name: NumericName;
  readonly slot: number;
  readonly default: number;
  readonly min: number;
  readonly max: number;
  readonly integer: boolean;
}

const real = (name: NumericName, slot: number, initial: number, min: number, max: number): NumericOption =>
  Object.freeze({ name, slot, default: initial, min, max, integer: false });
const whole = (...args: Parameters<typeof real>): NumericOption =>
  Object.freeze({ ...real(...args), integer: true });

/** In the order of the core's METHOD numbers. */
export const METHODS: readonly Method[] = Object.freeze(["auto", "entropy", "edge", "canceller", "harmonic"]);
export const TALKERS: readonly Talker[] = Object.freeze(["any", "near"]);
/** The key of an option for the project's own tools: all audio is then one utterance. */
export const EVERYTHING = Symbol("everything");
export const SAMPLE_RATES: readonly number[] = Object.freeze([8000, 16000, 32000, 48000]);
const DEFAULT_SAMPLE_RATE = 16000;

// prettier-ignore
export const NUMERIC_OPTIONS: readonly NumericOption[] = Object.freeze([
  real("sensitivity", core.SLOT_SENSITIVITY, 0.5, 0, 1),
  real("minSpeechMs", core.SLOT_MIN_SPEECH_MS, 100, 0, core.MAX_KEPT_MS),
  real("minSilenceMs", core.SLOT_MIN_SILENCE_MS, 300, 0, core.MAX_KEPT_MS),
  real("maxSpeechMs", core.SLOT_MAX_SPEECH_MS, Infinity, FRAME_MS, Infinity),
  real("preRollMs", core.SLOT_PRE_ROLL_MS, 300, 0, core.MAX_KEPT_MS),
  real("postRollMs", core.SLOT_POST_ROLL_MS, 0, 0, core.MAX_KEPT_MS),
  real("splitAfterMs", core.SLOT_SPLIT_AFTER_MS, Infinity, FRAME_MS, Infinity),
  real("minLevelDb", core.SLOT_MIN_LEVEL_DB, -Infinity, -Infinity, 0),
  real("noSpeechMs", core.SLOT_NO_SPEECH_MS, Infinity, FRAME_MS, Infinity),
  real("commandSensitivity", core.SLOT_COMMAND_SENSITIVITY, 0.5, 0, 1),
  real("playbackBufferMs", core.SLOT_PLAYBACK_BUFFER_MS, 250, FRAME_MS, core.MAX_KEPT_MS),
  whole("entropyBins", core.SLOT_ENTROPY_BINS, entropy.DEFAULT_ENTROPY_BINS, core.MIN_ENTROPY_BINS, core.MAX_ENTROPY_BINS),
  real("entropyMu", core.SLOT_ENTROPY_MU, entropy.DEFAULT_ENTROPY_MU, 0.1, 3),
  real("edgeUpper", core.SLOT_EDGE_UPPER, edge.DEFAULT_EDGE_UPPER, 0.1, 50),
  real("edgeLower", core.SLOT_EDGE_LOWER, edge.DEFAULT_EDGE_LOWER, -50, -0.1),
  real("energyPeakDb", core.SLOT_ENERGY_PEAK_DB, edge.DEFAULT_ENERGY_PEAK_DB, 0, 130),
  real("energyMinDb", core.SLOT_ENERGY_MIN_DB, edge.DEFAULT_ENERGY_MIN_DB, 0, 130),
  whole("cancellerStages", core.SLOT_CANCELLER_STAGES, canceller.DEFAULT_CANCELLER_STAGES, core.MIN_CANCELLER_STAGES, core.MAX_CANCELLER_STAGES),
  real("cancellerForgetting", core.SLOT_CANCELLER_FORGETTING, canceller.DEFAULT_CANCELLER_FORGETTING, 0.99, 0.99999),
  real("cancellerMarginDb", core.SLOT_CANCELLER_MARGIN_DB, canceller.DEFAULT_CANCELLER_MARGIN_DB, 0.1, 20),
  real("pitchMinHz", core.SLOT_PITCH_MIN_HZ, harmonic.DEFAULT_PITCH_MIN_HZ, 50, 500),
  real("pitchMaxHz", core.SLOT_PITCH_MAX_HZ, harmonic.DEFAULT_PITCH_MAX_HZ, 50, 500),
  whole("harmonicMinLines", core.SLOT_HARMONIC_MIN_LINES, harmonic.DEFAULT_HARMONIC_MIN_LINES, core.MIN_HARMONIC_LINES, core.MAX_HARMONIC_LINES),
  real("wordGroupK", core.SLOT_WORD_GROUP_K, words.DEFAULT_WORD_GROUP_K, 0, 1),
  real("wordSplitK", core.SLOT_WORD_SPLIT_K, words.DEFAULT_WORD_SPLIT_K, 0, 1),
  real("wordGroupMs", core.SLOT_WORD_GROUP_MS, words.DEFAULT_WORD_GROUP_FRAMES * FRAME_MS, FRAME_MS, core.MAX_WORD_GAP_MS),
  real("wordSplitMs", core.SLOT_WORD_SPLIT_MS, words.DEFAULT_WORD_SPLIT_FRAMES * FRAME_MS, FRAME_MS, core.MAX_WORD_GAP_MS),
]);

const CALLBACKS = Object.freeze([
  "onSpeechStart",
  "onSpeechEnd",
  "onAudio",
  "onFrame",
  "onNoSpeech",
  "onFault",
] as const);
const OTHER_NAMES = Object.freeze([
  "sampleRate",
  "channels",
  "primary",
  "method",
  "talker",
  "words",
  "pitch",
  "echo",
  "denoise",
  "commands",
]);

function reject(name: string, wanted: string, value: unknown): never {
  const shown = typeof value === "string" ? `"${value}"` : String(value);
  throw new RangeError(`${name} must be ${wanted}, not ${shown}`);
}

function oneOf<T>(name: string, value: T | undefined, allowed: readonly T[], initial: T): T {
  if (value === undefined) return initial;
  const last = allowed.length - 1;
  const wanted = last === 0 ? String(allowed[0]) : `${allowed.slice(0, last).join(", ")} or ${allowed[last]}`;
  return allowed.includes(value) ? value : reject(name, wanted, value);
}

export function inRange(value: unknown, { name, min, max, integer }: NumericOption): number {
  if (typeof value === "number" && value >= min && value <= max && (!integer || Number.isInteger(value))) {
    return value;
  }
  const upTo = min === -Infinity ? `of ${max} or less` : `from ${min} to ${max}`;
  const range = max === Infinity ? `of ${min} or more` : upTo;
  reject(name, `a ${integer ? "whole " : ""}number ${range}`, value);
}

/** The options that can be set while a detector runs. */
export const TUNABLE_NAMES = Object.freeze([
  "sensitivity",
  "minSilenceMs",
  "minLevelDb",
  "noSpeechMs",
  "commandSensitivity",
] as const);
export type TunableName = (typeof TUNABLE_NAMES)[number];

export const optionNamed = (name: string): NumericOption =>
  NUMERIC_OPTIONS.find((option) => option.name === name)!;

/** The method of Commands that a detector calls. */
const ATTACH = Symbol.for("voxedge.commands");

export function recognitionFor(commands: unknown): Recognition | undefined {
  if (commands === undefined) return undefined;
  const attach = (commands as Record<symbol, unknown> | null)?.[ATTACH];
  if (typeof attach !== "function")
    throw new TypeError('commands must be a Commands, from "voxedge/commands"');
  return attach.call(commands);
}

function checkNames(options: Partial<DetectorOptions>): void {
  if (typeof options !== "object" || options === null) throw new TypeError("options must be an object");
  for (const name of CALLBACKS) {
    if (options[name] !== undefined && typeof options[name] !== "function") {
      throw new TypeError(`${name} must be a function`);
    }
  }
  for (const name of Object.keys(options)) {
    const known =
      OTHER_NAMES.includes(name) ||
      CALLBACKS.some((callback) => callback === name) ||
      NUMERIC_OPTIONS.some((option) => option.name === name);
    if (!known) throw new RangeError(`there is no option named "${name}"`);
  }
}

/** The array that the core's Settings reads. Throws a RangeError that names the first bad option. */
export function packSettings(options: Partial<DetectorOptions> = {}): Float32Array {
  checkNames(options);
  const values = new Float32Array(core.SETTINGS_LENGTH);
  if (options.channels === undefined)
    throw new RangeError("channels is required: 1 for mono audio, or 2 for two microphones, interleaved");
  const channels = oneOf("channels", options.channels, [1, 2], 1);
  const method = oneOf("method", options.method, METHODS, "auto");
  if (method === "canceller" && channels === 1) {
    throw new RangeError('method "canceller" needs two channels, a primary and a reference microphone');
  }
  values[core.SLOT_SAMPLE_RATE] = oneOf("sampleRate", options.sampleRate, SAMPLE_RATES, DEFAULT_SAMPLE_RATE);
  values[core.SLOT_CHANNELS] = channels;
  values[core.SLOT_PRIMARY] = oneOf("primary", options.primary, channels === 2 ? [0, 1] : [0], 0);
  values[core.SLOT_METHOD] = EVERYTHING in options ? core.METHOD_EVERYTHING : METHODS.indexOf(method);
  values[core.SLOT_NEAR_TALKER] = Number(oneOf("talker", options.talker, TALKERS, "any") === "near");
  values[core.SLOT_WORDS] = Number(oneOf("words", options.words, [true, false], false));
  values[core.SLOT_PITCH] = Number(oneOf("pitch", options.pitch, [true, false], false));
  values[core.SLOT_ECHO] = Number(oneOf("echo", options.echo, [true, false], false));
  values[core.SLOT_DENOISE] = Number(oneOf("denoise", options.denoise, [true, false], false));
  values[core.SLOT_COMMANDS] = Number(recognitionFor(options.commands) !== undefined);
  values[core.SLOT_AUDIO] = Number(options.onAudio !== undefined);
  values[core.SLOT_FRAMES] = Number(options.onFrame !== undefined);
  for (const option of NUMERIC_OPTIONS) {
    const value = options[option.name];
    values[option.slot] = value === undefined ? option.default : inRange(value, option);
  }
  if (values[core.SLOT_PITCH_MIN_HZ] >= values[core.SLOT_PITCH_MAX_HZ]) {
    throw new RangeError("pitchMinHz must be less than pitchMaxHz");
  }
  return values;
}
