// Finds the recordings of a set in one or more folders, and plays them to the built command line.
import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "../../host-sim/board/cache.ts";
import type { Detection } from "../../host-sim/detection/detect.ts";
import type { Label } from "../../host-sim/labels/span.ts";
import { readLabels } from "../../host-sim/labels/read.ts";

const WORKERS = 2;

export interface Heard extends Detection {
  file: string;
  labels: Label[];
}

export const withEnding = (file: string, ending: string): string => file.replace(/\.wav$/, ending);
export const beside = (file: string, folder: string): string => join(dirname(file), folder, basename(file));
export const playbackFlags = (file: string): string[] =>
  existsSync(beside(file, "playback")) ? ["--playback-file", beside(file, "playback")] : [];

/** A recording without a label file has nothing in it to hear. */
export const labelsOf = async (file: string): Promise<Label[]> =>
  existsSync(withEnding(file, ".txt")) ? readLabels(withEnding(file, ".txt")) : [];

/** As `Promise.all` of the mapped items, but only a few at a time. */
export async function inTurn<Item, Result>(
  items: Item[],
  map: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of waiting) results[index] = await map(item);
  };
  await Promise.all(Array.from({ length: WORKERS }, work));
  return results;
}

/** The sources, run as they are, would compute in doubles. */
export async function voxedge(...args: string[]): Promise<string> {
  const bin = join(ROOT, "dist", "bin.js");
  return (await promisify(execFile)(process.execPath, [bin, ...args], { maxBuffer: 2 ** 30 })).stdout;
}

export async function jsonOf<Row>(command: string, files: string[], flags: string[] = []): Promise<Row[]> {
  const printed = await voxedge(command, "--format", "json", ...flags, ...files);
  return printed
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** Recordings that get the same flags share a run. */
export async function hear(
  files: string[],
  flagsFor: (file: string) => string[] = () => [],
): Promise<Heard[]> {
  const runs = new Map<string, string[]>();
  files.forEach((file, index) => {
    const key = JSON.stringify([index % WORKERS, flagsFor(file)]);
    runs.set(key, [...(runs.get(key) ?? []), file]);
  });
  const results = await inTurn([...runs.values()], (run) => jsonOf<Heard>("detect", run, flagsFor(run[0])));
  return inTurn(results.flat(), async (heard) => ({ ...heard, labels: await labelsOf(heard.file) }));
}

export class Corpus {
  readonly #roots: string[];
  readonly #scratch = mkdtempSync(join(tmpdir(), "voxedge-figures-"));
  #names = 0;

  /** Each root has a folder for some of the sets. A set that is in several is pooled. */
  constructor(roots: string[]) {
    this.#roots = roots;
    process.on("exit", () => rmSync(this.#scratch, { recursive: true }));
  }

  /** It has none if no root has the set. */
  filesOf(set: string): string[] {
    return this.#roots
      .map((root) => join(root, set))
      .filter((folder) => existsSync(folder))
      .flatMap((folder) =>
        readdirSync(folder)
          .filter((name) => name.endsWith(".wav"))
          .sort()
          .map((name) => join(folder, name)),
      );
  }

  /** A row for each entry whose set is there. */
  async rowsOf<Entry extends { set: string }>(
    entries: readonly Entry[],
    rowOf: (files: string[], entry: Entry) => Promise<string[]>,
  ): Promise<string[][]> {
    const rows: string[][] = [];
    for (const entry of entries) {
      const files = this.filesOf(entry.set);
      if (files.length > 0) rows.push(await rowOf(files, entry));
    }
    return rows;
  }

  scratchFile(ending: string): string {
    return join(this.#scratch, `${this.#names++}${ending}`);
  }
}

export const fixed = (value: number | null | undefined, decimals = 1): string =>
  value?.toFixed(decimals) ?? "";
