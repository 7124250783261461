import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { InputError } from "../errors.ts";

/** UTF-8, or what a byte-order mark says, as the WHATWG Encoding Standard decodes. */
export const textOf = (bytes: Uint8Array): string => legacyHookDecode(bytes);

/** The text of a label file, with every kind of line end made "\n". */
export function decodeText(bytes: Uint8Array): string {
  const text = textOf(bytes).replace(/\r+\n?/g, "\n");
  if (text.includes("\0"))
    throw new InputError("is not a text file in UTF-8; save the labels as UTF-8 text or CSV");
  // A letter that is lost would make a label another command's, or another recording's.
  const line = text.split("\n").findIndex((one) => one.includes("\ufffd")) + 1;
  if (line > 0)
    throw new InputError(`line ${line}: has a character that is not UTF-8; save the labels as UTF-8`);
  return text.replace(/[\ufeff\u200b\x1a]/g, ""); // eslint-disable-line no-control-regex
}
