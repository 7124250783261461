import type { Fault } from "./types.ts";

/** Takes the place of `onFault`. A board has `trace`, and other runtimes the console. */
export function faultPrinter(): (fault: Fault) => void {
  const printed: Fault["kind"][] = [];
  return ({ kind, message }) => {
    if (printed.includes(kind)) return;
    printed.push(kind);
    const line = `voxedge: ${kind}: ${message}`;
    if (typeof trace === "function") trace(`${line}\n`);
    else globalThis.console?.warn(line);
  };
}
