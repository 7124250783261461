// How objects, arrays and tables lie in WebAssembly's memory, and the instructions that reach them.
import { type ArrayType, isArray, isClass, type ListType, type ObjectType, type Type } from "../types.ts";

export const WORD_BYTES = 4;
/** Nothing lies under this address. So 0 is null, and an address less an offset smaller than this cannot wrap. */
export const FIRST_ADDRESS = 1024;

/** A value in memory. `at` works out an address, and `offset` is added to it. */
export interface Place {
  readonly at: string;
  readonly offset: number;
  readonly load: string;
  readonly store: string;
}

/** Booleans and references are integers. */
export const machineType = (type: Type): "i32" | "f32" => (type === "f32" ? "f32" : "i32");

export const constant = (value: number, type: Type = "i32"): string =>
  `(${machineType(type)}.const ${Object.is(value, -0) && type === "f32" ? "-0" : value})`;

export const load = ({ at, offset, load }: Place): string => `(${load} offset=${offset} ${at})`;
export const store = ({ at, offset, store }: Place, value: string): string =>
  `(${store} offset=${offset} ${at} ${value})`;

const word = (type: Type): Pick<Place, "load" | "store"> => ({
  load: `${machineType(type)}.load`,
  store: `${machineType(type)}.store`,
});

/** An object's words. An implementer starts with a number that says which it is, and with its interface's fields. */
export function slotsOf(type: ObjectType): string[] {
  if (!isClass(type)) return ["vx_kind", ...type.fields.keys()];
  return [
    ...new Set([...(type.shape ? slotsOf(type.shape) : []), ...type.fields.keys(), ...type.owned.values()]),
  ];
}

export function slot(at: string, owner: ObjectType, name: string, type: Type): Place {
  return { at, offset: WORD_BYTES * slotsOf(owner).indexOf(name), ...word(type) };
}

export const elementBytes = (type: ArrayType | ListType): number =>
  isArray(type) ? globalThis[type.name as "Int8Array"].BYTES_PER_ELEMENT : WORD_BYTES;

/** The element at `index` + `skipped`. */
export function element(array: string, type: ArrayType | ListType, index: string, skipped = 0): Place {
  const bytes = elementBytes(type);
  const at = `(i32.add ${array} (i32.shl ${index} ${constant(Math.log2(bytes))}))`;
  const offset = skipped * bytes;
  if (!isArray(type) || bytes === WORD_BYTES)
    return { at, offset, ...word(isArray(type) ? type.element : "i32") };
  const sign = type.name.startsWith("U") ? "u" : "s";
  return { at, offset, load: `i32.load${8 * bytes}_${sign}`, store: `i32.store${8 * bytes}` };
}

/** It is stored before an array that a constructor made. */
export const lengthOf = (array: string): string => `(i32.load (i32.sub ${array} ${constant(WORD_BYTES)}))`;

/** Gives each table an address when it is first read. */
export class Tables {
  readonly segments: string[] = [];
  /** The address after the last. */
  end = FIRST_ADDRESS;
  private readonly addresses = new Map<readonly number[], number>();

  addressOf(elements: readonly number[], type: ArrayType): number {
    if (!this.addresses.has(elements)) {
      const bytes = Buffer.from(globalThis[type.name as "Int8Array"].from(elements).buffer);
      this.segments.push(`(data ${constant(this.end)} "${bytes.toString("hex").replace(/../g, "\\$&")}")`);
      this.addresses.set(elements, this.end);
      this.end += Math.ceil(bytes.length / WORD_BYTES) * WORD_BYTES;
    }
    return this.addresses.get(elements)!;
  }
}
