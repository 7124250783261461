// What runs a detector over a recording: this process, or anything else that can report the same events.
import { Detector } from "../../device/index.ts";
import type { Microphones } from "../audio/microphones.ts";
import type { Tuning } from "../cli/flags.ts";
import type { Span } from "../labels/span.ts";
import { type Recording, feed } from "./feed.ts";

export interface Fault {
  kind: string;
  time: number;
  message: string;
}

export interface Frame {
  speech: number;
  energy: number;
  pitch: number;
}

export interface SpeechEnd extends Span {
  words?: readonly Span[];
  levelDb?: number;
  command?: string | null;
  text?: string | null;
  confidence?: number;
}

export interface Wake extends Span {
  text: string;
  confidence: number;
}

/** The library's callbacks. `reported` is the detector's `time` during the call. */
export interface DetectionEvents {
  onSpeechStart(event: { start: number }, reported: number): void;
  onSpeechEnd(event: SpeechEnd, reported: number): void;
  onFault(fault: Fault): void;
  /** These are there only when they are wanted. */
  onWake?(event: Wake, reported: number): void;
  onNoSpeech?(event: { time: number }): void;
  onFrame?(frame: Frame): void;
  onAudio?(samples: Int16Array): void;
  onStream?(samples: Int16Array): void;
}

/** Consumes all blocks and flushes. Any fields that it returns are added to the file's result. */
export type Backend = (audio: Recording, tuning: Tuning, events: DetectionEvents) => Promise<object | void>;

/** Laid over any options, it takes out all that names what is said. */
export const UNNAMED: Tuning = {
  phrases: undefined,
  commands: undefined,
  wakeCommands: undefined,
  expecting: undefined,
};

export function createDetector(
  layout: Microphones["layout"],
  tuning: Tuning,
  events: DetectionEvents,
): Detector {
  const detector: Detector = new Detector({
    ...tuning,
    ...layout,
    ...events,
    onSpeechStart: (event) => events.onSpeechStart(event, detector.time),
    onSpeechEnd: (event) => events.onSpeechEnd(event, detector.time),
    onWake: events.onWake && ((event) => events.onWake!(event, detector.time)),
  });
  return detector;
}

export const hostBackend: Backend = async ({ layout, blocks, played }, tuning, events) => {
  const detector = createDetector(layout, tuning, events);
  try {
    for await (const block of blocks) feed(detector, block, played?.(block));
    detector.flush();
  } finally {
    detector.close();
  }
};
