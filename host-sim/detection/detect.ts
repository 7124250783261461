import { FRAMES_PER_SECOND } from "../../device/core/frames.ts";
import { type InputOptions, type Microphones, durationOf, openMicrophones } from "../audio/microphones.ts";
import type { Tuning } from "../cli/flags.ts";
import { InputError } from "../errors.ts";
import { type Span, roundTime } from "../labels/span.ts";
import { type Backend, type DetectionEvents, type Fault, type Wake, hostBackend } from "./backend.ts";
import { inTermsOfFile } from "./file-faults.ts";

export interface Segment extends Span {
  /** How far the detector had read when it called back. */
  startReported: number;
  endReported: number;
  /** The peak, in dBFS. */
  levelDb?: number;
  /** These two are there with a set of commands or a grammar. */
  command?: string | null;
  confidence?: number;
  /** With a grammar. */
  text?: string | null;
  words?: Span[];
}

export interface ReportedWake extends Wake {
  /** How far the detector had read when it called back. */
  reported: number;
}

export interface Frames {
  hop: number;
  speech: number[];
  energy: number[];
  pitch?: number[];
}

export interface Detection {
  duration: number;
  segments: Segment[];
  /** With a grammar. */
  wakes?: ReportedWake[];
  faults: Fault[];
  /** With `noSpeechMs`, each time that it ran out. */
  noSpeech?: { time: number }[];
  frames?: Frames;
}

export interface DetectOptions {
  frames?: boolean;
  backend?: Backend;
  onStart?(start: number, reported: number): void;
  onSegment?(segment: Segment): void;
  onWake?(wake: ReportedWake): void;
  onFault?(fault: Fault): void;
  onNoSpeech?(time: number): void;
  onAudio?(samples: Int16Array): void;
}

/** The shortest decimal that gives the same float32, so that printed frames lose no bit. */
function shortestFloat32(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

const roundSpan = ({ start, end }: Span): Span => ({ start: roundTime(start), end: roundTime(end) });

export const namesCommands = ({ commands, phrases }: Tuning): boolean => Boolean(commands ?? phrases);

/** Callbacks for a detector, and the result that they fill. */
export function collectEvents(
  tuning: Tuning,
  options: DetectOptions,
): { events: DetectionEvents; found: Omit<Detection, "duration"> } {
  const found: Omit<Detection, "duration"> = { segments: [], faults: [] };
  let startReported = 0;
  const events: DetectionEvents = {
    onSpeechStart({ start }, reported) {
      startReported = roundTime(reported);
      options.onStart?.(roundTime(start), startReported);
    },
    onSpeechEnd(event, reported) {
      const segment: Segment = { ...roundSpan(event), startReported, endReported: roundTime(reported) };
      if (event.levelDb !== undefined) segment.levelDb = event.levelDb;
      if (namesCommands(tuning)) {
        segment.command = event.command ?? null;
        segment.confidence = shortestFloat32(event.confidence ?? 0);
      }
      if (tuning.phrases) segment.text = event.text ?? null;
      if (tuning.words) segment.words = event.words?.map(roundSpan);
      found.segments.push(segment);
      options.onSegment?.(segment);
    },
    onFault({ kind, time, message }) {
      const fault = { kind, time: roundTime(time), message };
      found.faults.push(fault);
      options.onFault?.(fault);
    },
  };
  if (options.onAudio) events.onAudio = options.onAudio;
  if (tuning.phrases ?? tuning.wakeCommands) {
    found.wakes = [];
    events.onWake = (event, reported) => {
      const confidence = shortestFloat32(event.confidence);
      const wake = { text: event.text, ...roundSpan(event), confidence, reported: roundTime(reported) };
      found.wakes!.push(wake);
      options.onWake?.(wake);
    };
  }
  if (Number.isFinite(tuning.noSpeechMs)) {
    found.noSpeech = [];
    events.onNoSpeech = ({ time }) => {
      found.noSpeech!.push({ time: roundTime(time) });
      options.onNoSpeech?.(roundTime(time));
    };
  }
  if (options.frames) {
    const frames: Frames = { hop: 1 / FRAMES_PER_SECOND, speech: [], energy: [] };
    if (tuning.pitch) frames.pitch = [];
    found.frames = frames;
    events.onFrame = ({ speech, energy, pitch }) => {
      frames.speech.push(shortestFloat32(speech));
      frames.energy.push(shortestFloat32(energy));
      frames.pitch?.push(shortestFloat32(pitch));
    };
  }
  return { events, found };
}

export function requireTwoMicrophones({ layout }: Microphones, what: string): void {
  if (layout.channels === 1)
    throw new InputError(`${what} needs two microphones: give a stereo recording, or --reference-file`);
}

/** Runs a detector over the whole of an open recording. */
export async function detect(
  microphones: Microphones,
  tuning: Tuning,
  options: DetectOptions = {},
): Promise<Detection> {
  if (tuning.method === "canceller") requireTwoMicrophones(microphones, "the canceller method");
  const { events, found } = collectEvents(tuning, options);
  const onFault = (fault: Fault): void => events.onFault(inTermsOfFile(fault, microphones));
  const extra = await (options.backend ?? hostBackend)(microphones, tuning, { ...events, onFault });
  return { duration: roundTime(durationOf(microphones)), ...found, ...extra };
}

/** Opens a recording, detects and closes it. */
export async function detectFile(
  file: string,
  tuning: Tuning = {},
  options: DetectOptions & InputOptions = {},
): Promise<Detection> {
  const microphones = await openMicrophones(file, options);
  try {
    return await detect(microphones, tuning, options);
  } finally {
    microphones.close();
  }
}
