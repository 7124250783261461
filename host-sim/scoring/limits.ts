// What makes a score fail: a figure beyond its limit, or a fault.
import type { FaultKind } from "../../device/types.ts";
import { plural } from "../cli/text.ts";
import { type Figure, breachOf } from "./figures.ts";
import { type Result, figuresOf } from "./trials.ts";

/** Those that a recording can have. The others are a live driver's. */
export const RECORDING_FAULTS: readonly FaultKind[] = [
  "clipping",
  "no-signal",
  "primary-dead",
  "reference-dead",
  "reference-copy",
  "swapped",
  "restarted",
  "playback-late",
  "playback-early",
  "playback-rate",
];

/** The figures whose keys begin with one of these are shares of it. */
const COUNTS = ["commands", "wakes"] as const;

export interface Limits {
  figures: readonly { figure: Figure; limit: number }[];
  /** Whether each recording must meet them, besides all together. */
  eachFile?: boolean;
}

/** Why the results fail the limits, if they do. */
export function breachesOf(results: readonly Result[], limits: Limits): string[] {
  const total = figuresOf(results);
  const ofEach = (limits.eachFile ? results : []).flatMap((result) => {
    const figures = figuresOf([result]);
    // A recording of noise alone has no share of utterances found, and is none the worse for that.
    const applies = ({ key }: Figure): boolean =>
      figures[key] !== null || figures[COUNTS.find((count) => key.startsWith(count)) ?? "utterances"] !== 0;
    return limits.figures
      .flatMap(({ figure, limit }) => (applies(figure) && breachOf(figures, figure, limit)) || [])
      .map((breach) => `on ${result.file} ${breach}`);
  });
  return [...ofEach, ...limits.figures.flatMap(({ figure, limit }) => breachOf(total, figure, limit) ?? [])];
}

/** Why the results fail for their faults, if they do. */
export function faultBreachOf(results: readonly Result[], allowed: readonly string[]): string | undefined {
  const faults = results.flatMap(({ faults }) => faults).filter(({ kind }) => !allowed.includes(kind));
  if (faults.length === 0) return undefined;
  const recordings = plural(new Set(faults.map(({ file }) => file)).size, "recording");
  const kinds = [...new Set([...allowed, ...faults.map(({ kind }) => kind)])].join(",");
  return `fails on faults in ${recordings}; if they are meant, give --allow-faults ${kinds}`;
}
