import { existsSync, readFileSync, readdirSync } from "node:fs";
import { basename, dirname, join, parse, resolve, sep } from "node:path";
import { findRecordings, isFolder } from "../audio/find.ts";
import { extensionOf, folded, stemKey } from "../audio/names.ts";
import type { Warn } from "../audio/stream.ts";
import { aboutFile } from "../errors.ts";
import { LABEL_EXTENSIONS, isLabelName, labelRank } from "./names.ts";
import type { Label } from "./parse.ts";
import { readLabels } from "./read.ts";
import { textOf } from "./text.ts";

/** Data sets keep a recording's other particulars in a JSON file of its name. */
const isMetadata = (path: string): boolean =>
  extensionOf(path) === "json" && !/"(segments|start)"|^\W*\[\s*\]/.test(textOf(readFileSync(path)));

/** The label files of a recording's name in a folder, the best first. */
function namesakes(recording: string, folder: string): string[] {
  const { name: stem, base } = parse(recording);
  const usable = (path: string): boolean => existsSync(path) && !isFolder(path) && !isMetadata(path);
  const exact = LABEL_EXTENSIONS.map((extension) => join(folder, `${stem}.${extension}`)).filter(usable);
  if (exact.length > 0) return exact;
  const keys = [folded(stem), folded(base)];
  return readdirSync(folder)
    .filter((name) => isLabelName(name) && keys.includes(stemKey(name)))
    .sort((a, b) => labelRank(a) - labelRank(b))
    .map((name) => join(folder, name))
    .filter(usable);
}

/**
 * Where a folder of labels may hold a recording's: for takes/ann/1.wav, in its takes/ann, then in its ann, then in
 * the folder itself. Labels beside the recording are not among them, as the folder was named to be read instead.
 */
function placesIn(folder: string, recording: string): string[] {
  const own = resolve(dirname(recording));
  const parts = own.split(sep).slice(1);
  const mirrors = parts.map((_, first) => join(folder, ...parts.slice(first)));
  return [...mirrors.filter((mirror) => resolve(mirror) !== own), folder];
}

function labelFilesFor(recording: string, where?: string): string[] {
  if (where !== undefined && !isFolder(where)) return [where];
  const folders = where === undefined ? [dirname(recording)] : placesIn(where, recording);
  for (const folder of folders.filter(isFolder)) {
    const found = namesakes(recording, folder);
    if (found.length > 0) return found;
  }
  return [];
}

/** The label file of a recording: `where` if that is a file, or else its namesake in that folder or beside it. */
export const labelFileFor = (recording: string, where?: string): string | undefined =>
  labelFilesFor(recording, where)[0];

/**
 * The labels of a recording that must have some. `inBatch` says that `where` serves others too.
 * `warn` is told if another file could have been meant.
 */
export async function labelsFor(
  recording: string,
  where?: string,
  inBatch = false,
  warn?: Warn,
): Promise<Label[]> {
  const [path, ...rivals] = labelFilesFor(recording, where);
  if (path === undefined)
    throw aboutFile(
      recording,
      "has no label file of its name (.txt, .csv, .tsv, .TextGrid, .rttm, .srt, .vtt or .json); an empty one means no speech",
    );
  if (rivals.length > 0)
    warn?.(
      `${recording}: its labels are read from ${path}, not ${rivals.map((rival) => basename(rival)).join(" or ")}`,
    );
  return readLabels(path, recording, inBatch && path === where);
}

/** The recordings in the given files and folders that have labels beside them. */
export async function findLabelled(paths: readonly string[]): Promise<{ file: string; labels: Label[] }[]> {
  const labelled = [];
  for (const file of findRecordings(paths))
    if (labelFileFor(file)) labelled.push({ file, labels: await labelsFor(file) });
  return labelled;
}
