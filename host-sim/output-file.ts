// Every file that a command writes goes through here. It appears whole or not at all, never over an input, and an
// earlier file that differs is kept under another name.
import {
  type Stats,
  closeSync,
  fstatSync,
  lstatSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Warn } from "./audio/stream.ts";
import { aboutFile } from "./errors.ts";

const COMPARED_BYTES = 2 ** 16;

const unfinished = new Set<OutputFile>();
let draftCount = 0;

/** Removes the drafts of all outputs that were not committed. */
export function discardUnfinishedOutputs(): void {
  for (const output of unfinished) output.discard();
}

function statIfThere(path: string, standardStream: number): Stats | undefined {
  try {
    return path === "-" ? fstatSync(standardStream) : statSync(path);
  } catch {
    return undefined;
  }
}

/** Refuses a path that is one of the inputs, under whatever name or link. */
export function checkNotAnInput(path: string, inputs: readonly (string | undefined)[]): void {
  const target = statIfThere(path, 1);
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const source = input === undefined ? undefined : statIfThere(input, 0);
    if (source?.dev === target.dev && source.ino === target.ino)
      throw aboutFile(
        path === "-" ? "standard output" : path,
        "is also an input, and will not be overwritten",
      );
  }
}

/** Whether the name is one that an earlier file is kept under. */
export const isKeptFile = (name: string): boolean => /\.\w+(\.\d+)?\.bak$/.test(name);

/** The name that the first file to be replaced at this path is kept under. */
export const firstKeptName = (path: string): string => `${path}.bak`;

function pieceOf(descriptor: number): Buffer {
  const piece = Buffer.allocUnsafe(COMPARED_BYTES);
  return piece.subarray(0, readSync(descriptor, piece));
}

/** A file that cannot be read counts as different, so it is kept. */
function sameContents(...paths: [string, string]): boolean {
  const descriptors: number[] = [];
  try {
    if (statSync(paths[0]).size !== statSync(paths[1]).size) return false;
    for (const path of paths) descriptors.push(openSync(path, "r"));
    for (;;) {
      const [one, other] = descriptors.map(pieceOf);
      if (!one.equals(other)) return false;
      if (one.length === 0) return true;
    }
  } catch {
    return false;
  } finally {
    for (const descriptor of descriptors) closeSync(descriptor);
  }
}

/** Renames a file to NAME.bak, or NAME.2.bak and so on if that is taken. */
function setAside(path: string): string {
  let kept = firstKeptName(path);
  for (let count = 2; lstatSync(kept, { throwIfNoEntry: false }); count++) kept = `${path}.${count}.bak`;
  renameSync(path, kept);
  return kept;
}

/** A draft beside the path, renamed to it at `commit`. "-", a pipe or a device is written directly. */
export class OutputFile {
  readonly #path: string;
  readonly #rename: { draft: string; target: string } | undefined;
  readonly #descriptor: number | undefined;
  readonly #warn: Warn;

  /** `warn` is told the name that an earlier file is kept under. */
  constructor(path: string, inputs: readonly (string | undefined)[], warn: Warn) {
    checkNotAnInput(path, inputs);
    this.#path = path;
    this.#warn = warn;
    if (path === "-") return;
    const existing = statIfThere(path, 1);
    if (!existing || existing.isFile()) {
      const target = existing ? realpathSync(path) : path;
      this.#rename = { target, draft: join(dirname(target), `.voxedge-${process.pid}-${draftCount++}.part`) };
    }
    this.#descriptor = this.#attempt(() =>
      this.#rename ? openSync(this.#rename.draft, "wx") : openSync(path, "w"),
    );
    unfinished.add(this);
  }

  write(data: Uint8Array | string): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    const descriptor = this.#descriptor;
    // The stream keeps what it is given, and callers reuse their buffers.
    if (descriptor === undefined) process.stdout.write(Buffer.from(bytes));
    else for (let at = 0; at < bytes.length;) at += this.#attempt(() => writeSync(descriptor, bytes, at));
  }

  /** Replaces the first bytes, unless they have gone down a pipe already. */
  rewriteStart(bytes: Uint8Array): void {
    if (this.#rename) this.#attempt(() => writeSync(this.#descriptor!, bytes, 0, bytes.length, 0));
  }

  commit(): void {
    if (!unfinished.delete(this)) return;
    closeSync(this.#descriptor!);
    if (!this.#rename) return;
    const { draft, target } = this.#rename;
    this.#attempt(() => {
      if (statIfThere(target, 1) && !sameContents(draft, target))
        this.#warn(`${this.#path}: the earlier file is kept as ${basename(setAside(target))}`);
      renameSync(draft, target);
    });
  }

  /** Does nothing after `commit`, so it suits a `finally`. */
  discard(): void {
    if (!unfinished.delete(this)) return;
    closeSync(this.#descriptor!);
    this.#removeDraft();
  }

  #removeDraft(): void {
    if (this.#rename && statIfThere(this.#rename.draft, 1)) rmSync(this.#rename.draft);
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      this.#removeDraft();
      throw aboutFile(this.#path, error);
    }
  }
}

/** Writes a whole file. */
export function writeOutput(
  path: string,
  data: Uint8Array | string,
  warn: Warn,
  inputs: readonly (string | undefined)[] = [],
): void {
  const output = new OutputFile(path, inputs, warn);
  try {
    output.write(data);
    output.commit();
  } finally {
    output.discard();
  }
}
