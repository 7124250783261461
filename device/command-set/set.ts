import {
  COMMAND_HEAD_BYTES,
  COMMAND_NAME_LENGTH_AT,
  readUint16,
  SET_HEAD_BYTES,
  takeBytes,
} from "../core/recognise/commands/format.ts";
import { MAX_COMMANDS, MAX_TAKES } from "../core/recognise/commands/limits.ts";
import { NO_COMMAND } from "../core/recognise/commands/ranking.ts";
import type { Engine } from "../engine.ts";
import { printBytesOf, type Printed, printed, vet } from "./printed.ts";
import { viewOf } from "../sealed.ts";
import { emptySet, type Entry, readEntries, writeHead } from "./saved.ts";
import { encodeText } from "./utf8.ts";

const MAX_NAME_BYTES = 0xffff;

/** A copy with some bytes taken out at `at`, and room made there. */
function spliced(old: Uint8Array, at: number, removed: number, added: number): Uint8Array {
  const bytes = new Uint8Array(old.length - removed + added);
  bytes.set(old.subarray(0, at));
  bytes.set(old.subarray(at + removed), at + added);
  return bytes;
}

/** A set in its saved form, and the prints that the core matches against. */
export class CommandSet {
  /** A change replaces them, so those that were given are never written to. After one, their checksum is stale. */
  bytes: Uint8Array;
  /** A change replaces these too. They are made when a detector first uses the set. */
  prints: Uint8Array | undefined;
  readonly entries: Entry[];

  constructor(saved?: Uint8Array) {
    this.entries = saved ? readEntries(saved) : [];
    this.bytes = saved ?? emptySet();
  }

  indexOf(name: string): number {
    return this.entries.findIndex((entry) => entry.name === name);
  }

  /** Why another take of this command would pass a limit, if it would. */
  objectionTo(name: string): string | undefined {
    const entry = this.entries[this.indexOf(name)];
    if (entry)
      return entry.takes < MAX_TAKES
        ? undefined
        : `"${name}" has ${MAX_TAKES} takes, which is the most that a command holds; forget it to teach it anew`;
    if (this.entries.length >= MAX_COMMANDS)
      return `there are ${MAX_COMMANDS} commands, which is the most that a set holds; forget one first`;
    const length = encodeText(name).length;
    if (length < 1 || length > MAX_NAME_BYTES)
      return `a command's name must have from 1 to ${MAX_NAME_BYTES} bytes, not ${length}`;
  }

  /** Makes the prints, unless they are there. */
  prepare(engine: Engine): void {
    if (this.prints) return;
    const prints = new Uint8Array(this.#printsAt(this.entries.length));
    let at = 0;
    for (let index = 0; index < this.entries.length; index++) {
      const first = at;
      for (const take of this.#takesOf(index)) {
        const { print } = printed(engine, take);
        vet(engine, print, prints.subarray(first, at), at === first ? NO_COMMAND : 0);
        prints.set(print, at);
        at += print.length;
      }
    }
    this.prints = prints;
  }

  add(name: string, { take, print }: Printed): void {
    const known = this.indexOf(name);
    const index = known < 0 ? this.entries.length : known;
    const entry = this.entries[index] ?? { name, takes: 0, size: 0 };
    const text = known < 0 ? encodeText(name) : [];
    const headBytes = known < 0 ? COMMAND_HEAD_BYTES + text.length : 0;
    const start = this.#startOf(index);
    const bytes = spliced(this.bytes, start + entry.size, 0, headBytes + take.length);
    const printAt = this.#printsAt(known < 0 ? index : index + 1);
    this.prints = spliced(this.prints!, printAt, 0, print.length);
    this.prints.set(print, printAt);
    if (known < 0) {
      viewOf(bytes).setUint16(start + COMMAND_NAME_LENGTH_AT, text.length, true);
      bytes.set(text, start + COMMAND_HEAD_BYTES);
    }
    bytes.set(take, start + entry.size + headBytes);
    bytes[start] = ++entry.takes;
    entry.size += headBytes + take.length;
    this.entries[index] = entry;
    this.bytes = writeHead(bytes, this.entries.length);
  }

  /** Drops a command's takes. It keeps its place, and must be given another at once. */
  clear(index: number): void {
    const entry = this.entries[index];
    const [printsAt, takesAt] = [this.#printsAt(index), this.#takesAt(index)];
    const removed = this.#startOf(index + 1) - takesAt;
    this.prints &&= spliced(this.prints, printsAt, this.#printsAt(index + 1) - printsAt, 0);
    this.bytes = spliced(this.bytes, takesAt, removed, 0);
    entry.size -= removed;
    entry.takes = 0;
  }

  remove(index: number): void {
    this.clear(index);
    const bytes = spliced(this.bytes, this.#startOf(index), this.entries[index].size, 0);
    this.entries.splice(index, 1);
    this.bytes = writeHead(bytes, this.entries.length);
  }

  #startOf(index: number): number {
    return this.entries.slice(0, index).reduce((at, { size }) => at + size, SET_HEAD_BYTES);
  }

  #takesAt(index: number): number {
    const start = this.#startOf(index);
    return start + COMMAND_HEAD_BYTES + readUint16(this.bytes, start + COMMAND_NAME_LENGTH_AT);
  }

  #takesOf(index: number): Uint8Array[] {
    let at = this.#takesAt(index);
    return Array.from({ length: this.entries[index].takes }, () =>
      this.bytes.subarray(at, (at += takeBytes(this.bytes, at))),
    );
  }

  #printsAt(index: number): number {
    let at = 0;
    for (let before = 0; before < index; before++)
      for (const take of this.#takesOf(before)) at += printBytesOf(take);
    return at;
  }
}
