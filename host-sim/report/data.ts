// What the command puts in the page, and the viewer draws. Times are seconds into the whole recording.
import type { ReportedWake, Segment } from "../detection/detect.ts";
import type { Span } from "../labels/span.ts";
import type { Outcome } from "../scoring/commands.ts";
import type { Figures } from "../scoring/figures.ts";
import type { WakeTally } from "../scoring/wakes.ts";

/** A value for each frame from `ReportData.from` on. */
export type Series = number[];

export type Reason = "unsure" | "short" | "quiet" | "distant" | "asleep" | "echo" | "tone" | "under";

/** A sound that became no utterance, and a flag that was seen to make it one. */
export interface PassedOver extends Span {
  reasons: Reason[];
  flag?: string;
}

export interface MethodTrace {
  method: string;
  /** What `evidence` and `threshold` measure. */
  quantity: string;
  evidence: Series;
  threshold: Series;
  segments: Segment[];
  /** With a grammar. */
  wakes?: ReportedWake[];
  /** Of `auto` alone. Its second output, from 0 to 1, has to pass the threshold too before an utterance opens. */
  sureness?: Series;
  passedOver?: PassedOver[];
  /** Of `auto` alone: each of the score's misses, with its cause. */
  missed?: PassedOver[];
  /** Against the labels, if there are any. */
  score?: { summary: Figures; misses: Span[]; falseAlarms: Span[]; mistakes?: Outcome[]; wakes?: WakeTally };
}

/** A line that the harmonic method traced, with a frequency for each frame from `start` on. */
export interface HarmonicLine {
  start: number;
  hz: number[];
}

export interface ReportData {
  file: string;
  description: string;
  from: number;
  to: number;
  hop: number;
  sampleRate: number;
  /** Mono 16-bit little-endian samples, in base 64. */
  audio: { raw: string; cleaned?: string; playback?: string };
  /** From the playback to its echo, as last found. */
  echoDelay?: number;
  /** The chosen method comes first. */
  methods: MethodTrace[];
  pitch: Series;
  lines: HarmonicLine[];
  labels?: (Span & { text: string })[];
  faults: { kind: string; time: number; message: string }[];
}
