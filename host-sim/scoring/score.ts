// Detection against labels. A tally holds one recording's counts, so that a summary of many weighs them by size.
import { type Span, totalLength } from "../labels/span.ts";

/** How far a boundary may be off for an utterance to count as exact. */
export const START_TOLERANCE_SECONDS = 0.1;
export const END_TOLERANCE_SECONDS = 0.15;
/** Lets an error of exactly the tolerance pass, whichever way its subtraction rounds. */
const ROUNDING_SECONDS = 1e-9;

export interface Detected extends Span {
  startReported?: number;
  endReported?: number;
  command?: string | null;
}

/** An utterance and a segment that overlap each other and nothing else. All in seconds; late is positive. */
export interface Match {
  startError: number;
  endError: number;
  startDelay?: number;
  endDelay?: number;
}

export interface Tally {
  duration: number;
  utterances: number;
  /** Utterances that no segment touches, and segments that touch no utterance. */
  misses: Span[];
  falseAlarms: Span[];
  matches: Match[];
  /** Runs of `count` utterances that segments tie together, and other utterances that are in `count` segments. */
  joins: (Span & { count: number })[];
  splits: (Span & { count: number })[];
  /** Time that is labelled or detected, but not both. */
  wrongSeconds: number;
}

/** A figure is null when there is nothing to measure it on. */
export interface Summary {
  duration: number;
  utterances: number;
  misses: number;
  /** With the missed and the found, these make up all utterances. */
  joined: number;
  split: number;
  falseAlarms: number;
  falseAlarmsPerHour: number | null;
  foundPercent: number | null;
  exactPercent: number | null;
  frameErrorPercent: number | null;
  startErrorMs: number | null;
  endErrorMs: number | null;
  startDelayMs: number | null;
  endDelayMs: number | null;
}

export const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

/** Sorts spans, drops points, and joins those that touch or are less than `gap` apart. */
export function mergeSpans(spans: readonly Span[], gap = 0): Span[] {
  const merged: Span[] = [];
  for (const { start, end } of spans
    .filter((span) => span.end > span.start)
    .sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && (start <= last.end || start - last.end < gap - ROUNDING_SECONDS))
      last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

/** Compares ordered, disjoint segments with labels. Labels less than `joinSeconds` apart are one utterance. */
export function tally(
  labels: readonly Span[],
  segments: readonly Detected[],
  duration: number,
  joinSeconds = 0,
): Tally {
  const utterances = mergeSpans(
    labels.map(({ start, end }) => ({ start, end: Math.min(end, duration) })),
    joinSeconds,
  );
  const segmentsOf = utterances.map((): number[] => []);
  const utteranceCounts = segments.map(() => 0);
  let sharedSeconds = 0;
  for (let u = 0, s = 0; u < utterances.length && s < segments.length;) {
    const shared =
      Math.min(utterances[u].end, segments[s].end) - Math.max(utterances[u].start, segments[s].start);
    if (shared > 0) {
      segmentsOf[u].push(s);
      utteranceCounts[s]++;
      sharedSeconds += shared;
    }
    if (utterances[u].end < segments[s].end) u++;
    else s++;
  }

  const matches = utterances.flatMap(({ start, end }, u): Match[] => {
    if (segmentsOf[u].length !== 1 || utteranceCounts[segmentsOf[u][0]] !== 1) return [];
    const segment = segments[segmentsOf[u][0]];
    const match: Match = { startError: segment.start - start, endError: segment.end - end };
    if (segment.startReported !== undefined) match.startDelay = segment.startReported - start;
    if (segment.endReported !== undefined) match.endDelay = segment.endReported - end;
    return [match];
  });
  const joins: Tally["joins"] = [];
  const splits: Tally["splits"] = [];
  utterances.forEach(({ start, end }, u) => {
    const own = segmentsOf[u];
    if (own.length === 0) return;
    const last = joins.at(-1);
    if (last && own[0] === segmentsOf[u - 1].at(-1)) Object.assign(last, { end, count: last.count + 1 });
    else if (own.some((s) => utteranceCounts[s] > 1)) joins.push({ start, end, count: 1 });
    else if (own.length > 1) splits.push({ start, end, count: own.length });
  });
  return {
    duration,
    utterances: utterances.length,
    misses: utterances.filter((_, u) => segmentsOf[u].length === 0),
    falseAlarms: segments
      .filter((_, s) => utteranceCounts[s] === 0)
      .map(({ start, end }) => ({ start, end })),
    matches,
    joins,
    splits,
    wrongSeconds: Math.max(0, totalLength(utterances) + totalLength(segments) - 2 * sharedSeconds),
  };
}

export function medianMs(seconds: (number | undefined)[]): number | null {
  const sorted = seconds.filter((value) => value !== undefined).sort((a, b) => a - b);
  if (sorted.length === 0) return null;
  return Math.round(500 * (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]));
}

/** To two decimals. */
export const rate = (scale: number, part: number, whole: number): number | null =>
  whole > 0 ? Math.round((100 * scale * part) / whole) / 100 : null;

const isExact = ({ startError, endError }: Match): boolean =>
  Math.abs(startError) <= START_TOLERANCE_SECONDS + ROUNDING_SECONDS &&
  Math.abs(endError) <= END_TOLERANCE_SECONDS + ROUNDING_SECONDS;

export function summarise(tallies: readonly Tally[]): Summary {
  const sum = (count: (one: Tally) => number): number =>
    tallies.reduce((total, one) => total + count(one), 0);
  const duration = sum((one) => one.duration);
  const utterances = sum((one) => one.utterances);
  const falseAlarms = sum((one) => one.falseAlarms.length);
  const matches = tallies.flatMap((one) => one.matches);
  return {
    duration: Math.round(duration * 1000) / 1000,
    utterances,
    misses: sum((one) => one.misses.length),
    joined: sum((one) => one.joins.reduce((total, { count }) => total + count, 0)),
    split: sum((one) => one.splits.length),
    falseAlarms,
    falseAlarmsPerHour: rate(3600, falseAlarms, duration),
    foundPercent: rate(100, matches.length, utterances),
    exactPercent: rate(100, matches.filter(isExact).length, utterances + falseAlarms),
    frameErrorPercent: rate(
      100,
      sum((one) => one.wrongSeconds),
      duration,
    ),
    startErrorMs: medianMs(matches.map(({ startError }) => Math.abs(startError))),
    endErrorMs: medianMs(matches.map(({ endError }) => Math.abs(endError))),
    startDelayMs: medianMs(matches.map(({ startDelay }) => startDelay)),
    endDelayMs: medianMs(matches.map(({ endDelay }) => endDelay)),
  };
}
