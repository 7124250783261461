import { mkdirSync } from "node:fs";
import { stemOf } from "../detection/formats.ts";
import { InputError, aboutFile } from "../errors.ts";

/** Makes the folder for a batch's outputs, which are named for their inputs and so must not share a name. */
export function prepareOutputFolder(folder: string, files: readonly string[]): void {
  const owners = new Map<string, string>();
  for (const file of files) {
    // Many file systems ignore case, and how an accent is composed.
    const stem = stemOf(file).normalize().toLowerCase();
    const owner = owners.get(stem);
    if (owner !== undefined)
      throw new InputError(`${owner} and ${file} would get the same output name; give them separate folders`);
    owners.set(stem, file);
  }
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw aboutFile(folder, error);
  }
}
