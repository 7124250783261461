// Results go to standard output; warnings, errors and the progress bar share standard error.
import { once } from "node:events";
import { basename } from "node:path";
import { aboutFile, causeOf } from "../errors.ts";

const BAR_WIDTH = 24;
const BAR_INTERVAL_MS = 200;
const CLEAR_LINE = "\r\x1b[K";

let barVisible = false;
let outputClosed = false;
let endsWithReader = false;

/** Spells out control characters, so that a name can neither break its line nor drive the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);

export function clearProgress(): void {
  if (barVisible) process.stderr.write(CLEAR_LINE);
  barVisible = false;
}

export function print(text: string): void {
  if (text === "" || outputClosed) return;
  clearProgress();
  process.stdout.write(text);
}

/** Waits for a slow reader of standard output, so that results do not pile up in memory. */
export async function outputDrained(): Promise<void> {
  // An error ends the wait too, and `outliveReaders` deals with it.
  if (!outputClosed && process.stdout.writableNeedDrain) await once(process.stdout, "drain").catch(() => {});
}

/** Lets the work go on when a reader has left, as after `| head`: files and the exit status are still owed. */
export function outliveReaders(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (!outputClosed && error.code !== "EPIPE") fail(aboutFile("standard output", error));
    outputClosed = true;
    if (endsWithReader) process.exit();
  });
  // There is nowhere left to tell of this.
  process.stderr.on("error", () => {});
}

/** For a run whose only result is standard output: it ends once nobody reads that. */
export function endWithReader(): void {
  endsWithReader = true;
}

export function note(message: string): void {
  clearProgress();
  process.stderr.write(`voxedge: ${printable(message)}\n`);
}

export const warn = (message: string): void => note(`warning: ${message}`);

/** Prints an error as one line, and makes the exit status say so. */
export function fail(error: unknown): void {
  note(causeOf(error));
  process.exitCode = 1;
}

/** A function to call as a file is read. It draws a bar on a terminal once the work has taken a moment. */
export function progressBar(file: string): (fraction: number | undefined) => void {
  let lastDrawn = performance.now();
  return (fraction) => {
    if (!process.stderr.isTTY || fraction === undefined || performance.now() - lastDrawn < BAR_INTERVAL_MS)
      return;
    lastDrawn = performance.now();
    const bar = "#".repeat(Math.round(Math.min(fraction, 1) * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const line = `[${bar}] ${(100 * fraction).toFixed(0).padStart(3)}% ${printable(basename(file))}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    barVisible = true;
  };
}
