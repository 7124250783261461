// Every option but the callbacks and what to recognise. A row checks its option, packs it for the core, makes it a property if it
// can be set while running, and with its help makes its flag. types.ts documents it, and core/settings.ts reads its slot.
import * as edge from "./core/detect/edge/defaults.ts";
import * as entropy from "./core/detect/entropy/defaults.ts";
import * as harmonic from "./core/detect/harmonic/defaults.ts";
import * as canceller from "./core/enhance/defaults.ts";
import { FRAME_MS } from "./core/frames.ts";
import * as words from "./core/segment/words/defaults.ts";
import * as core from "./core/settings.ts";
import type { Callbacks, DetectorOptions, Method, Talker, Tunables } from "./types.ts";

type Name = Exclude<
  keyof DetectorOptions,
  keyof Callbacks | "commands" | "wakeCommands" | "phrases" | "expecting"
>;

interface Row {
  readonly name: Name;
  readonly slot: number;
  /** Without it, a command that takes the option has a flag of its own making. */
  readonly help?: string;
}

export interface NumericOption extends Row {
  readonly default: number | false | undefined;
  readonly min: number;
  readonly max: number;
  readonly integer?: true;
  readonly tunable?: true;
  /** It is a switch too. The core gets this for true, and 0 for false. */
  readonly on?: number;
}

/** The core gets a number itself, a switch as 0 or 1, and of a name its place. */
export interface ChoiceOption extends Row {
  readonly default: number | string | boolean | undefined;
  readonly choices: readonly (number | string | boolean)[];
}

export type Option = NumericOption | ChoiceOption;

/** In the order of the core's METHOD numbers. */
export const METHODS: readonly Method[] = Object.freeze(["auto", "entropy", "edge", "canceller", "harmonic"]);
const TALKERS: readonly Talker[] = Object.freeze(["any", "near"]);
export const SAMPLE_RATES: readonly number[] = Object.freeze([8000, 16000, 32000, 48000]);
const SWITCH = Object.freeze([true, false]);

// The board's build drops each `help`, which would only take flash there.
// prettier-ignore
export const OPTIONS: readonly Option[] = Object.freeze(([
  { name: "sampleRate", slot: core.SLOT_SAMPLE_RATE, default: 16000, choices: SAMPLE_RATES },
  { name: "channels", slot: core.SLOT_CHANNELS, default: undefined, choices: Object.freeze([1, 2]) },
  { name: "primary", slot: core.SLOT_PRIMARY, default: 0, choices: Object.freeze([0, 1]) },
  { name: "echo", slot: core.SLOT_ECHO, default: false, choices: SWITCH },
  { name: "words", slot: core.SLOT_WORDS, default: false, choices: SWITCH },
  { name: "pitch", slot: core.SLOT_PITCH, default: false, choices: SWITCH },
  { name: "method", slot: core.SLOT_METHOD, default: "auto", choices: METHODS },
  { name: "talker", slot: core.SLOT_NEAR_TALKER, default: "any", choices: TALKERS,
    help: "with two microphones, near ignores distant voices once a near one has been heard" },
  { name: "denoise", slot: core.SLOT_DENOISE, default: false, on: core.MAX_DENOISE_DB, min: 0, max: Infinity,
    help: "suppress noise in the audio, by at most so many dB; the segments stay the same" },
  { name: "autoGain", slot: core.SLOT_AUTO_GAIN, default: false, on: -22, min: -50, max: -6,
    help: "bring speech in the audio to one level, in dBFS; the segments stay the same" },
  { name: "sensitivity", slot: core.SLOT_SENSITIVITY, default: 0.5, min: 0, max: 1, tunable: true,
    help: "higher misses less and gives more false alarms" },
  { name: "minSpeechMs", slot: core.SLOT_MIN_SPEECH_MS, default: 100, min: 0, max: core.MAX_KEPT_MS,
    help: "shorter sounds are dropped" },
  { name: "minSilenceMs", slot: core.SLOT_MIN_SILENCE_MS, default: 300, min: 0, max: core.MAX_KEPT_MS, tunable: true,
    help: "shorter pauses do not end an utterance" },
  { name: "maxSpeechMs", slot: core.SLOT_MAX_SPEECH_MS, default: Infinity, min: FRAME_MS, max: Infinity,
    help: "longer utterances are cut in pieces" },
  { name: "preRollMs", slot: core.SLOT_PRE_ROLL_MS, default: 300, min: 0, max: core.MAX_KEPT_MS,
    help: "audio kept from before each start" },
  { name: "postRollMs", slot: core.SLOT_POST_ROLL_MS, default: 0, min: 0, max: core.MAX_KEPT_MS,
    help: "audio kept from after each end" },
  { name: "splitAfterMs", slot: core.SLOT_SPLIT_AFTER_MS, default: Infinity, min: FRAME_MS, max: Infinity,
    help: "longer utterances are cut at the next dip in level, which may lie inside a word" },
  { name: "minLevelDb", slot: core.SLOT_MIN_LEVEL_DB, default: -Infinity, min: -Infinity, max: 0, tunable: true,
    help: "utterances that peak under this, in dBFS, are ignored" },
  { name: "noSpeechMs", slot: core.SLOT_NO_SPEECH_MS, default: Infinity, min: FRAME_MS, max: Infinity, tunable: true,
    help: "a wait for speech that is this long is reported" },
  { name: "commandSensitivity", slot: core.SLOT_COMMAND_SENSITIVITY, default: 0.5, min: 0, max: 1, tunable: true,
    help: "commands and phrases: higher misses fewer and accepts more other speech" },
  { name: "wakeSensitivity", slot: core.SLOT_WAKE_SENSITIVITY, default: 0.5, min: 0, max: 1, tunable: true,
    help: "wake words: higher misses fewer and gives more false wakes" },
  { name: "awakeMs", slot: core.SLOT_AWAKE_MS, default: Infinity, min: 0, max: Infinity, tunable: true,
    help: "phrases: speech needs a wake phrase once this long has passed since the last that was reported" },
  { name: "hesitationMs", slot: core.SLOT_HESITATION_MS, default: 1200, min: 0, max: core.MAX_KEPT_MS, tunable: true,
    help: "phrases: shorter pauses do not end an utterance that has only begun a phrase" },
  { name: "playbackBufferMs", slot: core.SLOT_PLAYBACK_BUFFER_MS, default: 250, min: FRAME_MS, max: core.MAX_KEPT_MS,
    help: "echo: the most playback that may wait in the queue" },
  { name: "echoDelayMs", slot: core.SLOT_ECHO_DELAY_MS, default: 0, min: 0, max: core.MAX_OUTSIDE_DELAY_MS,
    help: "echo: delay that is known to lie outside, as in a Bluetooth speaker" },
  { name: "playbackRate", slot: core.SLOT_PLAYBACK_RATE, default: undefined, min: 8000, max: 48000, integer: true, tunable: true },
  { name: "entropyBins", slot: core.SLOT_ENTROPY_BINS, default: entropy.DEFAULT_ENTROPY_BINS, min: core.MIN_ENTROPY_BINS, max: core.MAX_ENTROPY_BINS, integer: true,
    help: "entropy: bins of the histogram, N" },
  { name: "entropyMu", slot: core.SLOT_ENTROPY_MU, default: entropy.DEFAULT_ENTROPY_MU, min: 0.1, max: 3,
    help: "entropy: weight of the noise floor in the threshold, mu" },
  { name: "edgeUpper", slot: core.SLOT_EDGE_UPPER, default: edge.DEFAULT_EDGE_UPPER, min: 0.1, max: 50,
    help: "edge: threshold of a rising edge, T_U" },
  { name: "edgeLower", slot: core.SLOT_EDGE_LOWER, default: edge.DEFAULT_EDGE_LOWER, min: -50, max: -0.1,
    help: "edge: threshold of a falling edge, T_L" },
  { name: "energyPeakDb", slot: core.SLOT_ENERGY_PEAK_DB, default: edge.DEFAULT_ENERGY_PEAK_DB, min: 0, max: 130,
    help: "energy: peak assumed before any speech, E_0" },
  { name: "energyMinDb", slot: core.SLOT_ENERGY_MIN_DB, default: edge.DEFAULT_ENERGY_MIN_DB, min: 0, max: 130,
    help: "energy: least level that sets a new peak, E_m" },
  { name: "cancellerStages", slot: core.SLOT_CANCELLER_STAGES, default: canceller.DEFAULT_CANCELLER_STAGES, min: core.MIN_CANCELLER_STAGES, max: core.MAX_CANCELLER_STAGES, integer: true,
    help: "canceller: stages of the lattice, at 8 kHz" },
  { name: "cancellerForgetting", slot: core.SLOT_CANCELLER_FORGETTING, default: canceller.DEFAULT_CANCELLER_FORGETTING, min: 0.99, max: 0.99999,
    help: "canceller: forgetting factor, alpha" },
  { name: "cancellerMarginDb", slot: core.SLOT_CANCELLER_MARGIN_DB, default: canceller.DEFAULT_CANCELLER_MARGIN_DB, min: 0.1, max: 20,
    help: "canceller: drop in removed power that is speech" },
  { name: "pitchMinHz", slot: core.SLOT_PITCH_MIN_HZ, default: harmonic.DEFAULT_PITCH_MIN_HZ, min: 50, max: 500,
    help: "harmonic: lowest F0 of a voice" },
  { name: "pitchMaxHz", slot: core.SLOT_PITCH_MAX_HZ, default: harmonic.DEFAULT_PITCH_MAX_HZ, min: 50, max: 500,
    help: "harmonic: highest F0 of a voice" },
  { name: "harmonicMinLines", slot: core.SLOT_HARMONIC_MIN_LINES, default: harmonic.DEFAULT_HARMONIC_MIN_LINES, min: core.MIN_HARMONIC_LINES, max: core.MAX_HARMONIC_LINES, integer: true,
    help: "harmonic: fewest lines of a voice" },
  { name: "wordGroupK", slot: core.SLOT_WORD_GROUP_K, default: words.DEFAULT_WORD_GROUP_K, min: 0, max: 1,
    help: "words: threshold of the first stage, k" },
  { name: "wordSplitK", slot: core.SLOT_WORD_SPLIT_K, default: words.DEFAULT_WORD_SPLIT_K, min: 0, max: 1,
    help: "words: threshold of the second stage, k" },
  { name: "wordGroupMs", slot: core.SLOT_WORD_GROUP_MS, default: words.DEFAULT_WORD_GROUP_FRAMES * FRAME_MS, min: FRAME_MS, max: core.MAX_WORD_GAP_MS,
    help: "words: least distance in the first stage" },
  { name: "wordSplitMs", slot: core.SLOT_WORD_SPLIT_MS, default: words.DEFAULT_WORD_SPLIT_FRAMES * FRAME_MS, min: FRAME_MS, max: core.MAX_WORD_GAP_MS,
    help: "words: least distance in the second stage" },
] satisfies Option[]).map((row) => Object.freeze(row)));

export const NUMERIC_OPTIONS = /* @__PURE__ */ OPTIONS.filter((option) => "min" in option);

export const TUNABLE_OPTIONS = Object.freeze(
  OPTIONS.filter((option) => "tunable" in option),
) as readonly (NumericOption & {
  readonly name: keyof Tunables;
})[];
