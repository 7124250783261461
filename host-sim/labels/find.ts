import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { findRecordings, isFolder } from "../audio/find.ts";
import { aboutFile } from "../errors.ts";
import type { Label } from "./parse.ts";
import { nameKey, readLabels } from "./read.ts";

/** In order of preference. */
const LABEL_EXTENSIONS = [".txt", ".csv", ".tsv"];

/** The label file of a recording: `where` if that is a file, or else its namesake in that folder or beside it. */
export function labelFileFor(recording: string, where?: string): string | undefined {
  if (where !== undefined && !isFolder(where)) return where;
  const folder = where ?? dirname(recording);
  const stem = basename(recording, extname(recording));
  const exact = LABEL_EXTENSIONS.map((extension) => join(folder, stem + extension)).find(existsSync);
  if (exact) return exact;
  const namesake = readdirSync(folder).find(
    (name) =>
      LABEL_EXTENSIONS.includes(extname(name).toLowerCase()) &&
      (nameKey(name) === nameKey(recording) || basename(name, extname(name)) === basename(recording)),
  );
  return namesake && join(folder, namesake);
}

/** The labels of a recording that must have some. `inBatch` says that `where` serves others too. */
export async function labelsFor(recording: string, where?: string, inBatch = false): Promise<Label[]> {
  const path = labelFileFor(recording, where);
  if (path !== undefined) return readLabels(path, recording, inBatch && path === where);
  throw aboutFile(
    recording,
    "has no label file of its name (.txt, .csv or .tsv); an empty one means no speech",
  );
}

/** The recordings in the given files and folders that have labels beside them. */
export async function findLabelled(paths: readonly string[]): Promise<{ file: string; labels: Label[] }[]> {
  const labelled = [];
  for (const file of findRecordings(paths))
    if (labelFileFor(file)) labelled.push({ file, labels: await labelsFor(file) });
  return labelled;
}
