// A walk of the core's state that shares no code with the core's own check.
import { coreOf } from "../../device/inspect.ts";

export { INSPECTED } from "../../device/inspect.ts";

/** Every number and Float32Array that can be reached from `owner`, as `{ owner, key, path }`. */
export function numbersOf(owner, prefix = "", seen = new Set()) {
  return Object.entries(owner).flatMap(([key, value]) => {
    const path = `${prefix}.${key}`;
    if (typeof value === "number" || value instanceof Float32Array) return [{ owner, key, path }];
    if (typeof value !== "object" || !value || ArrayBuffer.isView(value) || seen.has(value)) return [];
    return numbersOf(value, path, seen.add(value));
  });
}

const isFinite = (value) =>
  typeof value === "number" ? Number.isFinite(value) : value.every(Number.isFinite);

/** The places in a detector's state that hold a NaN or an infinity. */
export const nonFinite = (detector) =>
  numbersOf(coreOf(detector))
    .filter(({ owner, key }) => !isFinite(owner[key]))
    .map(({ path }) => path);
