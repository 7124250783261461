import { COMMAND_HEAD_BYTES, COMMAND_NAME_LENGTH_AT, SET_HEAD_BYTES } from "../core/recognise/format.ts";
import { MAX_COMMANDS, MAX_TAKES } from "../core/recognise/limits.ts";
import { viewOf } from "../sealed.ts";
import { emptySet, type Entry, readEntries, writeHead } from "./saved.ts";
import { encodeText } from "./utf8.ts";

const MAX_NAME_BYTES = 0xffff;

/** A set in its saved form, which is also the form that the core matches against. */
export class CommandSet {
  /** A change replaces them, so those that were given are never written to. After one, their checksum is stale. */
  bytes: Uint8Array;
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

  add(name: string, take: Uint8Array): void {
    const known = this.indexOf(name);
    const index = known < 0 ? this.entries.length : known;
    const entry = this.entries[index] ?? { name, takes: 0, size: 0 };
    const text = known < 0 ? encodeText(name) : [];
    const headBytes = known < 0 ? COMMAND_HEAD_BYTES + text.length : 0;
    const start = this.#startOf(index);
    const bytes = this.#spliced(start + entry.size, 0, headBytes + take.length);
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

  remove(index: number): void {
    const bytes = this.#spliced(this.#startOf(index), this.entries[index].size, 0);
    this.entries.splice(index, 1);
    this.bytes = writeHead(bytes, this.entries.length);
  }

  #startOf(index: number): number {
    return this.entries.slice(0, index).reduce((at, { size }) => at + size, SET_HEAD_BYTES);
  }

  /** A copy with some bytes taken out at `at`, and room made there. */
  #spliced(at: number, removed: number, added: number): Uint8Array {
    const bytes = new Uint8Array(this.bytes.length - removed + added);
    bytes.set(this.bytes.subarray(0, at));
    bytes.set(this.bytes.subarray(at + removed), at + added);
    return bytes;
  }
}
