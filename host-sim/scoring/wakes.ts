// The wake words that a detector reported, against those in the text of the labels.
import type { Span } from "../labels/span.ts";
import { overlaps, rate } from "./score.ts";

type Said = Span & { text: string };

export interface WakeTally {
  said: number;
  /** Each with the span of its label. */
  missed: Said[];
  false: Said[];
}

export interface WakeSummary {
  wakes: number;
  wakesMissedPercent: number | null;
  falseWakes: number;
  falseWakesPerHour: number | null;
}

/** Each wake that was heard answers for one that was said, with the same words, in a label that it overlaps. */
export function tallyWakes(said: readonly Said[], heard: readonly Said[]): WakeTally {
  const left = heard.map(({ start, end, text }) => ({ start, end, text }));
  const missed = said.filter((one) => {
    const index = left.findIndex((other) => other.text === one.text && overlaps(other, one));
    if (index >= 0) left.splice(index, 1);
    return index < 0;
  });
  return { said: said.length, missed, false: left };
}

export function summariseWakes(tallies: readonly WakeTally[], duration: number): WakeSummary {
  const wakes = tallies.reduce((sum, { said }) => sum + said, 0);
  const falseWakes = tallies.flatMap((one) => one.false).length;
  return {
    wakes,
    wakesMissedPercent: rate(100, tallies.flatMap(({ missed }) => missed).length, wakes),
    falseWakes,
    falseWakesPerHour: rate(3600, falseWakes, duration),
  };
}
