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

/** The rows that name the recording: by its path if any do, or else by its name alone. */
function rowsFor(labels: Label[], recording: string): Label[] {
  const byPath = labels.filter(({ file }) => file === recording);
  return byPath.length > 0 ? byPath : labels.filter(({ file }) => nameKey(file ?? "") === nameKey(recording));
}

/**
 * Reads a label file. Of a table that covers several recordings, only the rows for `recording` are kept.
 * `shared` says that the file is used for several, whatever it seems to cover.
 */
export async function readLabels(path: string, recording?: string, shared = false): Promise<Label[]> {
  try {
    if ((await stat(path)).size > MAX_LABEL_BYTES) throw new InputError("is too large to be a label file");
    const { parseLabels } = await import("./parse.ts");
    const labels = parseLabels(decodeText(await readFile(path)));
    const covered = new Set(labels.map(({ file }) => file));
    if (shared && covered.has(undefined))
      throw new InputError('needs a "file" column to serve several recordings');
    return recording !== undefined && (shared || covered.size > 1) ? rowsFor(labels, recording) : labels;
  } catch (error) {
    throw aboutFile(path, error);
  }
}
