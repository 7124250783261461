// How a 32-bit board lays memory out, for the JavaScript that must tell its size. The C asks its compiler.
import { type ArrayType, isArray, type ListType, type Type } from "./types.ts";

export const BOARD_WORD_BYTES = 4;

const wholeWords = (bytes: number): number => Math.ceil(bytes / BOARD_WORD_BYTES) * BOARD_WORD_BYTES;

/** The size of a struct with these fields. */
export function boardBytes(fields: Type[]): number {
  const after = (at: number, type: Type): number =>
    type === "boolean" ? at + 1 : wholeWords(at) + BOARD_WORD_BYTES;
  return wholeWords(fields.reduce(after, 0));
}

/** Whether an array's length is stored before it, which `isSound` and `.length` need. */
export const isCounted = (type: ArrayType | ListType): boolean => !isArray(type) || type.element === "f32";

/** JavaScript for what VX_ROOM gives on the board for an array of `count` elements. */
export function jsRoom(type: ArrayType | ListType, count: string): string {
  const size = isArray(type) ? globalThis[type.name as "Int8Array"].BYTES_PER_ELEMENT : BOARD_WORD_BYTES;
  const words = `Math.max(1, Math.ceil((${count} * ${size}) / ${BOARD_WORD_BYTES}) + ${isCounted(type) ? 1 : 0})`;
  return `${BOARD_WORD_BYTES} * ${words}`;
}
