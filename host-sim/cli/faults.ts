import type { Fault } from "../detection/backend.ts";
import { aboutFile } from "../errors.ts";
import { warn } from "./terminal.ts";

export const describeFault = (file: string, { kind, time, message }: Fault): string =>
  aboutFile(file, `${kind} at ${time.toFixed(2)} s: ${message}`).message;

/** Prints a recording's faults on standard error, each kind the first time that it occurs. */
export function faultPrinter(file: string): (fault: Fault) => void {
  const printed = new Set<string>();
  return (fault) => {
    if (!printed.has(fault.kind)) warn(describeFault(file, fault));
    printed.add(fault.kind);
  };
}
