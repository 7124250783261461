import { readFile, stat } from "node:fs/promises";
import { win32 } from "node:path";
import { InputError, aboutFile } from "../errors.ts";
import type { Label } from "./parse.ts";
import { decodeText } from "./text.ts";

/** A million labels take less. */
const MAX_LABEL_BYTES = 2 ** 26;

/** A name without folder or extension, whichever system wrote it, and without the apostrophe that guards CSV cells. */
export const nameKey = (file: string): string =>
  win32.parse(file.replace(/^'/, "")).name.normalize().toLowerCase();

/** Reads a label file. Of a table that covers several recordings, only the rows for `recording` are kept. */
export async function readLabels(path: string, recording?: string): Promise<Label[]> {
  try {
    if ((await stat(path)).size > MAX_LABEL_BYTES) throw new InputError("is too large to be a label file");
    const { parseLabels } = await import("./parse.ts");
    const labels = parseLabels(decodeText(await readFile(path)));
    const covered = new Set(labels.map(({ file }) => file));
    if (recording === undefined || covered.size <= 1) return labels;
    return labels.filter(({ file }) => nameKey(file ?? "") === nameKey(recording));
  } catch (error) {
    throw aboutFile(path, error);
  }
}
