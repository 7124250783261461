// The public shapes. Times are seconds since the stream began.
import type { Commands } from "./commands.ts";
import type { Phrases } from "./phrases.ts";

export type Method = "auto" | "entropy" | "edge" | "canceller" | "harmonic";

export type Talker = "near" | "any";

export interface Word {
  start: number;
  end: number;
}

export interface SpeechStart {
  start: number;
}

export interface SpeechEnd {
  start: number;
  end: number;
  /** Empty unless the `words` option is on. */
  words: Word[];
  /** The largest sample of the cleaned speech in dB of full scale, to half a decibel. */
  levelDb: number;
  /** The rule or the taught command that was said, or null. */
  command: string | null;
  /** The words of the typed phrase, in lower case with single spaces, or null. */
  text: string | null;
  /** From 0 to 1, that the nearest command was said. From 0.5, that command is named. */
  confidence: number;
  /** The command's name, if the utterance was a take and has been kept. */
  taught: string | null;
  /** Why not, if it was a take and has not. */
  refused: Refusal | null;
}

export interface Wake {
  /** The phrase of the rule `<wake>` that was said, or the name of one of `wakeCommands`. */
  text: string;
  start: number;
  end: number;
  /** From 0.5 to 1. */
  confidence: number;
}

export type RefusalReason = "too-short" | "too-long" | "too-noisy" | "unlike-takes" | "like-another" | "full";

export interface Refusal {
  /** The command that was being taught. */
  name: string;
  reason: RefusalReason;
  /** What was wrong and what to do, for people. */
  message: string;
  /** For "like-another", the other command. */
  like: string | null;
}

export interface NoSpeech {
  /** When the wait ran out. */
  time: number;
}

/** Ten milliseconds of audio. The object is reused: copy what you keep. */
export interface Frame {
  /** When the frame starts. */
  time: number;
  /** From 0 to 1, with 0.5 at the method's threshold. */
  speech: number;
  /** In dB, relative to the estimated peak of the utterance. */
  energy: number;
  /** In Hz. It is 0 where the frame is unvoiced, or unless the `pitch` option is on. */
  pitch: number;
}

export type FaultKind =
  | "clipping"
  | "no-signal"
  | "primary-dead"
  | "reference-dead"
  | "reference-copy"
  | "swapped"
  | "restarted"
  | "slow-memory"
  | "playback-late"
  | "playback-early"
  | "playback-rate"
  | "overrun"
  | "slow-input"
  | "fast-input";

export interface Fault {
  kind: FaultKind;
  /** What is wrong and what to check, for people. */
  message: string;
  /** When it was noticed. */
  time: number;
}

export interface Callbacks {
  onSpeechStart?(event: SpeechStart): void;
  onSpeechEnd?(event: SpeechEnd): void;
  /** Called as soon as a wake phrase has been said, also in the midst of talk. */
  onWake?(event: Wake): void;
  /** The utterance, cleaned, mono and at the input's rate, from pre-roll to post-roll. The array is reused. */
  onAudio?(samples: Int16Array): void;
  /**
   * The same audio without a gap, in speech and out of it: 10 ms at a time, `streamDelayMs` after it came in. A flush
   * gives what is left at once, and muted time comes as silence. The array is reused.
   */
  onStream?(samples: Int16Array): void;
  onFrame?(frame: Frame): void;
  /** Called once when `noSpeechMs` have passed without speech. */
  onNoSpeech?(event: NoSpeech): void;
  /** Without it, each kind of fault is printed once, by `trace` or the console. */
  onFault?(fault: Fault): void;
}

/** The options that are properties too, and can be set while running. */
export interface Tunables {
  /** From 0 to 1. More than the default 0.5 misses less and gives more false alarms. */
  sensitivity: number;
  minSilenceMs: number;
  /** An utterance whose `levelDb` would be under this is ignored. */
  minLevelDb: number;
  /** Setting it, even to the same value, begins the wait anew. */
  noSpeechMs: number;
  /** From 0 to 1. More than the default 0.5 misses fewer commands, and takes more other speech for one. */
  commandSensitivity: number;
  /** From 0 to 1. More than the default 0.5 misses fewer wake phrases, and wakes more often for none. */
  wakeSensitivity: number;
  /** If finite, only an utterance with a wake phrase is reported, and those within this time of the last one or of playing. */
  awakeMs: number;
  /** How long a pause may last while the words so far only begin a phrase. */
  hesitationMs: number;
  /** The rate of what is given to be played, from 8000 to 48000. The default is `sampleRate`. Set it between sounds. */
  playbackRate: number;
}

export interface DetectorOptions extends Callbacks, Partial<Tunables> {
  /** 8000, 16000 (the default), 32000 or 48000. */
  sampleRate?: number;
  /** 1, or 2 interleaved. Samples do not say which they are, so it has no default. */
  channels: number;
  /** The channel nearer the talker: 0 (the default) or 1. */
  primary?: number;
  method?: Method;
  /** With two microphones under `auto`, "near" ignores distant voices once a near talker has been heard. The default is "any". */
  talker?: Talker;
  minSpeechMs?: number;
  maxSpeechMs?: number;
  /** Past this length, an utterance ends at the next dip in level, which may lie inside a word, and another begins. */
  splitAfterMs?: number;
  preRollMs?: number;
  postRollMs?: number;
  /** The commands to name, and to add takes to. */
  commands?: Commands;
  /** The names of taught commands that are spotted anywhere, as wake words. They need not have been taught yet. */
  wakeCommands?: readonly string[];
  /** The typed phrases to wake to, and to name utterances by. */
  phrases?: Phrases;
  /** The names of the rules and taught commands in force, or null (the default) for all. `<wake>` always is. */
  expecting?: readonly string[] | null;
  /** Splits each utterance into words. */
  words?: boolean;
  /** Fills in `pitch` for `onFrame`. */
  pitch?: boolean;
  /** Cancels the echo of what is given to `playback`. */
  echo?: boolean;
  /** The most playback that may wait to be played. */
  playbackBufferMs?: number;
  /** The part of the echo's delay that is known to lie outside, up to 1000. The canceller finds up to 250 ms more. */
  echoDelayMs?: number;
  /** Suppresses the noise in what `onAudio` and `onStream` get. A number is the most that it takes out, in dB. */
  denoise?: boolean | number;
  /** Brings the speech in that audio to one level: this many dBFS, or −22 for true. */
  autoGain?: boolean | number;

  // The papers' constants.
  entropyBins?: number;
  entropyMu?: number;
  edgeUpper?: number;
  edgeLower?: number;
  energyPeakDb?: number;
  energyMinDb?: number;
  cancellerStages?: number;
  cancellerForgetting?: number;
  cancellerMarginDb?: number;
  pitchMinHz?: number;
  pitchMaxHz?: number;
  harmonicMinLines?: number;
  wordGroupK?: number;
  wordSplitK?: number;
  wordGroupMs?: number;
  wordSplitMs?: number;
}
