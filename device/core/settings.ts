// The options as the core sees them. They arrive from script as one array of numbers.
import { clamp, round } from "./dsp/math.ts";
import { LINE_DELAY_FRAMES } from "./dsp/step-line.ts";
import { FRAME_MS, FRAMES_PER_SECOND } from "./frames.ts";
import { type f32, type i32, quotient } from "./intrinsics.ts";

export const SLOT_SAMPLE_RATE = 0;
export const SLOT_CHANNELS = 1;
export const SLOT_PRIMARY = 2;
export const SLOT_METHOD = 3;
export const SLOT_WORDS = 4;
export const SLOT_PITCH = 5;
export const SLOT_AUDIO = 6;
export const SLOT_FRAMES = 7;
export const SLOT_SENSITIVITY = 8;
export const SLOT_MIN_SPEECH_MS = 9;
export const SLOT_MIN_SILENCE_MS = 10;
export const SLOT_MAX_SPEECH_MS = 11;
export const SLOT_PRE_ROLL_MS = 12;
export const SLOT_ENTROPY_BINS = 13;
export const SLOT_ENTROPY_MU = 14;
export const SLOT_EDGE_UPPER = 15;
export const SLOT_EDGE_LOWER = 16;
export const SLOT_ENERGY_PEAK_DB = 17;
export const SLOT_ENERGY_MIN_DB = 18;
export const SLOT_CANCELLER_STAGES = 19;
export const SLOT_CANCELLER_FORGETTING = 20;
export const SLOT_CANCELLER_MARGIN_DB = 21;
export const SLOT_PITCH_MIN_HZ = 22;
export const SLOT_PITCH_MAX_HZ = 23;
export const SLOT_HARMONIC_MIN_LINES = 24;
export const SLOT_WORD_GROUP_K = 25;
export const SLOT_WORD_SPLIT_K = 26;
export const SLOT_WORD_GROUP_MS = 27;
export const SLOT_WORD_SPLIT_MS = 28;
export const SLOT_NEAR_TALKER = 29;
export const SLOT_ECHO = 30;
export const SLOT_PLAYBACK_BUFFER_MS = 31;
export const SLOT_DENOISE = 32;
export const SLOT_MIN_LEVEL_DB = 33;
export const SLOT_POST_ROLL_MS = 34;
export const SLOT_SPLIT_AFTER_MS = 35;
export const SLOT_NO_SPEECH_MS = 36;
export const SLOT_COMMANDS = 37;
export const SLOT_COMMAND_SENSITIVITY = 38;
export const SLOT_PHRASES = 39;
export const SLOT_WAKE_SENSITIVITY = 40;
export const SLOT_AWAKE_MS = 41;
export const SLOT_HESITATION_MS = 42;
export const SLOT_STREAM = 43;
export const SLOT_AUTO_GAIN = 44;
export const SLOT_ECHO_DELAY_MS = 45;
export const SLOT_PLAYBACK_RATE = 46;
export const SETTINGS_LENGTH = 47;

export const METHOD_AUTO = 0;
export const METHOD_ENTROPY = 1;
export const METHOD_EDGE = 2;
export const METHOD_CANCELLER = 3;
export const METHOD_HARMONIC = 4;

/** The longest time that an option may ask the core to keep audio for. */
export const MAX_KEPT_MS = 10000;
export const MAX_KEPT_FRAMES = 1000;
/** The ranges of the other options that size or index an array. */
export const MIN_ENTROPY_BINS = 8;
export const MAX_ENTROPY_BINS = 128;
export const MIN_CANCELLER_STAGES = 2;
export const MAX_CANCELLER_STAGES = 32;
export const MIN_HARMONIC_LINES = 2;
export const MAX_HARMONIC_LINES = 10;
export const MAX_WORD_GAP_MS = 1000;
export const MAX_OUTSIDE_DELAY_MS = 1000;
/** More than 16-bit samples have to lose. */
export const MAX_DENOISE_DB = 100;
/** Under any level. It stands for −∞, as the state holds only finite numbers. */
const NO_LEVEL_DB = -200;
/** A length that means no limit. It is 124 days. */
export const UNLIMITED_FRAMES = 1 << 30;

/** @noinline */
function whole(value: f32, low: i32, high: i32): i32 {
  return round(clamp(value, low, high));
}

function frames(ms: f32, low: i32, high: i32): i32 {
  return whole(ms / FRAME_MS, low, high);
}

/** Script checks options and explains what is wrong. Those on which memory depends are limited again, whatever arrives. */
export class Settings {
  readonly sampleRate: i32;
  /** Samples of one channel in a frame. */
  readonly hop: i32;
  readonly channels: i32;
  readonly primary: i32;
  readonly method: i32;
  readonly wantsWords: boolean;
  readonly wantsPitch: boolean;
  readonly wantsAudio: boolean;
  readonly wantsStream: boolean;
  readonly wantsFrames: boolean;
  readonly wantsNearTalker: boolean;
  readonly wantsEcho: boolean;
  readonly wantsCommands: boolean;
  readonly wantsPhrases: boolean;
  /** Whether the phone network follows each utterance, for either. */
  readonly recognises: boolean;
  /** Whether any callback takes audio, and whether that passes through its bins. */
  readonly needsOutput: boolean;
  readonly filtersOutput: boolean;
  /** The most that the denoiser takes out, and the level that speech is brought to. Each is 0 without its stage. */
  readonly denoiseDb: f32;
  readonly autoGainDb: f32;
  /** The age at which a frame of audio is finished. */
  readonly outputDelayFrames: i32;
  /** The most that the playback queue holds. */
  readonly playbackSamples: i32;
  /** How long a sample that leaves it is known to be on its way to the speaker. */
  readonly outsideDelaySamples: i32;
  /** Whether some stage reads, for every frame, the weighted signal, its entropy, or the spectrogram's lines. */
  readonly needsWeighting: boolean;
  readonly needsEntropy: boolean;
  readonly needsLines: boolean;
  /** Whether some stage works in steps, on the spectrum. */
  readonly needsSpectrum: boolean;
  // These eight can be changed by `tune`.
  sensitivity: f32;
  minSilenceFrames: i32;
  minLevelDb: f32;
  noSpeechFrames: i32;
  commandSensitivity: f32;
  wakeSensitivity: f32;
  awakeFrames: i32;
  hesitationFrames: i32;
  readonly minSpeechFrames: i32;
  readonly maxSpeechFrames: i32;
  readonly splitAfterFrames: i32;
  readonly preRollFrames: i32;
  readonly postRollFrames: i32;
  readonly entropyBins: i32;
  readonly entropyMu: f32;
  readonly edgeUpper: f32;
  readonly edgeLower: f32;
  readonly energyPeakDb: f32;
  readonly energyMinDb: f32;
  readonly cancellerStages: i32;
  readonly cancellerForgetting: f32;
  readonly cancellerMarginDb: f32;
  readonly pitchMinHz: f32;
  readonly pitchMaxHz: f32;
  readonly harmonicMinLines: i32;
  readonly wordGroupK: f32;
  readonly wordSplitK: f32;
  readonly wordGroupFrames: i32;
  readonly wordSplitFrames: i32;

  constructor(values: Float32Array) {
    const rate = values[SLOT_SAMPLE_RATE];
    this.sampleRate = rate === 8000 || rate === 32000 || rate === 48000 ? round(rate) : 16000;
    this.hop = quotient(this.sampleRate, FRAMES_PER_SECOND);
    this.channels = whole(values[SLOT_CHANNELS], 1, 2);
    this.primary = whole(values[SLOT_PRIMARY], 0, this.channels - 1);
    this.method = whole(values[SLOT_METHOD], METHOD_AUTO, METHOD_HARMONIC);
    this.wantsWords = values[SLOT_WORDS] > 0;
    this.wantsAudio = values[SLOT_AUDIO] > 0;
    this.wantsFrames = values[SLOT_FRAMES] > 0;
    this.wantsPitch = this.wantsFrames && values[SLOT_PITCH] > 0;
    this.wantsNearTalker = values[SLOT_NEAR_TALKER] > 0 && this.channels === 2;
    this.wantsEcho = values[SLOT_ECHO] > 0;
    this.wantsStream = values[SLOT_STREAM] > 0;
    this.needsOutput = this.wantsAudio || this.wantsStream;
    this.denoiseDb = this.needsOutput ? clamp(values[SLOT_DENOISE], 0, MAX_DENOISE_DB) : 0.0;
    this.autoGainDb = this.needsOutput ? clamp(values[SLOT_AUTO_GAIN], NO_LEVEL_DB, 0) : 0.0;
    this.filtersOutput = this.needsOutput && (this.channels === 2 || this.denoiseDb > 0);
    this.outputDelayFrames = this.filtersOutput ? LINE_DELAY_FRAMES : 0;
    const perMs = quotient(this.hop, FRAME_MS);
    this.playbackSamples = whole(values[SLOT_PLAYBACK_BUFFER_MS] * perMs, this.hop, MAX_KEPT_MS * perMs);
    this.outsideDelaySamples = whole(values[SLOT_ECHO_DELAY_MS] * perMs, 0, MAX_OUTSIDE_DELAY_MS * perMs);
    this.wantsCommands = values[SLOT_COMMANDS] > 0;
    this.wantsPhrases = values[SLOT_PHRASES] > 0;
    this.recognises = this.wantsCommands || this.wantsPhrases;
    this.needsSpectrum = this.method === METHOD_AUTO || this.recognises;
    this.needsWeighting =
      this.method < METHOD_HARMONIC || this.wantsFrames || this.wantsWords || this.needsSpectrum;
    this.needsEntropy = this.method === METHOD_ENTROPY || this.method === METHOD_CANCELLER;
    this.needsLines = this.method === METHOD_HARMONIC || this.wantsPitch;
    this.sensitivity = values[SLOT_SENSITIVITY];
    this.minSpeechFrames = frames(values[SLOT_MIN_SPEECH_MS], 1, MAX_KEPT_FRAMES);
    this.minSilenceFrames = frames(values[SLOT_MIN_SILENCE_MS], 1, MAX_KEPT_FRAMES);
    this.maxSpeechFrames = frames(values[SLOT_MAX_SPEECH_MS], 1, UNLIMITED_FRAMES);
    this.preRollFrames = frames(values[SLOT_PRE_ROLL_MS], 0, MAX_KEPT_FRAMES);
    this.postRollFrames = frames(values[SLOT_POST_ROLL_MS], 0, MAX_KEPT_FRAMES);
    this.splitAfterFrames = frames(values[SLOT_SPLIT_AFTER_MS], 1, UNLIMITED_FRAMES);
    this.noSpeechFrames = frames(values[SLOT_NO_SPEECH_MS], 1, UNLIMITED_FRAMES);
    this.minLevelDb = clamp(values[SLOT_MIN_LEVEL_DB], NO_LEVEL_DB, 0);
    this.commandSensitivity = values[SLOT_COMMAND_SENSITIVITY];
    this.wakeSensitivity = values[SLOT_WAKE_SENSITIVITY];
    this.awakeFrames = frames(values[SLOT_AWAKE_MS], 0, UNLIMITED_FRAMES);
    this.hesitationFrames = frames(values[SLOT_HESITATION_MS], 0, MAX_KEPT_FRAMES);
    this.entropyBins = whole(values[SLOT_ENTROPY_BINS], MIN_ENTROPY_BINS, MAX_ENTROPY_BINS);
    this.entropyMu = values[SLOT_ENTROPY_MU];
    this.edgeUpper = values[SLOT_EDGE_UPPER];
    this.edgeLower = values[SLOT_EDGE_LOWER];
    this.energyPeakDb = values[SLOT_ENERGY_PEAK_DB];
    this.energyMinDb = values[SLOT_ENERGY_MIN_DB];
    this.cancellerStages = whole(values[SLOT_CANCELLER_STAGES], MIN_CANCELLER_STAGES, MAX_CANCELLER_STAGES);
    this.cancellerForgetting = values[SLOT_CANCELLER_FORGETTING];
    this.cancellerMarginDb = values[SLOT_CANCELLER_MARGIN_DB];
    this.pitchMinHz = values[SLOT_PITCH_MIN_HZ];
    this.pitchMaxHz = values[SLOT_PITCH_MAX_HZ];
    this.harmonicMinLines = whole(values[SLOT_HARMONIC_MIN_LINES], MIN_HARMONIC_LINES, MAX_HARMONIC_LINES);
    this.wordGroupK = values[SLOT_WORD_GROUP_K];
    this.wordSplitK = values[SLOT_WORD_SPLIT_K];
    this.wordGroupFrames = frames(values[SLOT_WORD_GROUP_MS], 1, quotient(MAX_WORD_GAP_MS, FRAME_MS));
    this.wordSplitFrames = frames(values[SLOT_WORD_SPLIT_MS], 1, quotient(MAX_WORD_GAP_MS, FRAME_MS));
  }

  /** Changes an option on which no memory need depend. */
  tune(slot: i32, value: f32): void {
    if (slot === SLOT_SENSITIVITY) this.sensitivity = value;
    if (slot === SLOT_MIN_SILENCE_MS) this.minSilenceFrames = frames(value, 1, MAX_KEPT_FRAMES);
    if (slot === SLOT_MIN_LEVEL_DB) this.minLevelDb = clamp(value, NO_LEVEL_DB, 0);
    if (slot === SLOT_NO_SPEECH_MS) this.noSpeechFrames = frames(value, 1, UNLIMITED_FRAMES);
    if (slot === SLOT_COMMAND_SENSITIVITY) this.commandSensitivity = value;
    if (slot === SLOT_WAKE_SENSITIVITY) this.wakeSensitivity = value;
    if (slot === SLOT_AWAKE_MS) this.awakeFrames = frames(value, 0, UNLIMITED_FRAMES);
    if (slot === SLOT_HESITATION_MS) this.hesitationFrames = frames(value, 0, MAX_KEPT_FRAMES);
  }
}
