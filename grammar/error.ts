/** What is wrong with a grammar, or with the pronunciations that were added to it, and what to do. */
export class GrammarError extends Error {
  override readonly name = "GrammarError";
  /** Counted from 1. A fault of the whole, such as its size, may have none. */
  readonly line: number | undefined;
  /** The text that `line` is in. */
  readonly source: "grammar" | "dictionary";

  constructor(message: string, line?: number, source: GrammarError["source"] = "grammar") {
    super(located(message, line, source));
    this.line = line;
    this.source = source;
  }
}

export function located(message: string, line?: number, source = "grammar"): string {
  if (line === undefined) return message;
  return `line ${line}${source === "grammar" ? "" : ` of the ${source}`}: ${message}`;
}

export type Warn = (message: string, line?: number) => void;

const LONGEST_QUOTE = 60;

/** Users' text, short enough for a message. */
export const shortened = (text: string): string =>
  text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;

export const quoted = (text: string): string => `"${shortened(text)}"`;

/** One kind of line end, and none of the invisible marks that editors and web pages leave. */
export const plainText = (text: string): string =>
  // eslint-disable-next-line no-control-regex
  text.replace(/\r+\n?/g, "\n").replace(/[\ufeff\u200b\u00ad\x1a]/g, "");
