import { isUtf8 } from "node:buffer";
import { InputError } from "../errors.ts";

const MARKS: [number[], string][] = [
  [[0xff, 0xfe], "utf-16le"],
  [[0xfe, 0xff], "utf-16be"],
];

function encodingOf(bytes: Buffer): string {
  const marked = MARKS.find(([mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return marked[1];
  if (bytes.length >= 2 && (bytes[0] === 0) !== (bytes[1] === 0))
    return bytes[0] === 0 ? "utf-16be" : "utf-16le";
  // Code pages differ only outside ASCII, so a wrong guess cannot change a time.
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** Decodes text as editors and spreadsheets save it, with every kind of line end made "\n". */
export function decodeText(bytes: Buffer): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes("\0")) throw new InputError("is not a text file; save the labels as text or CSV");
  return text.replace(/\r+\n?/g, "\n").replace(/[\ufeff\u200b\x1a]/g, ""); // eslint-disable-line no-control-regex
}
