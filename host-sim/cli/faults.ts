import type { Fault } from "../detection/backend.ts";
import { aboutFile } from "../errors.ts";
import { warn } from "./terminal.ts";

/** Prints a recording's faults on standard error, each kind the first time that it occurs. */
export function faultPrinter(file: string): (fault: Fault) => void {
  const printed = new Set<string>();
  return ({ kind, time, message }) => {
    if (!printed.has(kind)) warn(aboutFile(file, `${kind} at ${time.toFixed(2)} s: ${message}`).message);
    printed.add(kind);
  };
}
