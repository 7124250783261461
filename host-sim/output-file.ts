// Every file that a command writes goes through here: it appears whole or not at all, and never over an input.
import {
  type Stats,
  closeSync,
  fstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { aboutFile } from "./errors.ts";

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

/** A draft beside the path, renamed to it at `commit`. "-", a pipe or a device is written directly. */
export class OutputFile {
  readonly #path: string;
  readonly #rename: { draft: string; target: string } | undefined;
  readonly #descriptor: number | undefined;

  constructor(path: string, inputs: readonly (string | undefined)[]) {
    checkNotAnInput(path, inputs);
    this.#path = path;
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
    const rename = this.#rename;
    if (rename) this.#attempt(() => renameSync(rename.draft, rename.target));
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
