/** A stretch of a recording, in seconds. */
export interface Span {
  start: number;
  end: number;
}

/** Rounds to the microsecond, which still tells every sample from the next. */
export const roundTime = (seconds: number): number => Math.round(seconds * 1e6) / 1e6;

export const totalLength = (spans: readonly Span[]): number =>
  spans.reduce((total, { start, end }) => total + end - start, 0);

/** One line of an Audacity label file. */
export const audacityLine = ({ start, end }: Span, text: string): string =>
  `${start.toFixed(6)}\t${end.toFixed(6)}\t${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ")}\n`;
