// Keeps the taught commands in the browser, as the bytes that a board keeps in flash. Every tab shares them.
import { Commands } from "voxedge/commands";
import { notify } from "./dom.ts";
import { type Records, join, split } from "./records.ts";

const KEY = "voxedge.commands";
const NOT_KEPT =
  "Commands that you teach or forget will not be kept, as the browser's storage is blocked or full. " +
  "Save them as a file before you leave, or allow this site to store data.";

export const toBase64 = (bytes: Uint8Array): string =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

/** A set that cannot be read moves to another key. If it cannot be moved, this throws, so nothing is written over it. */
function read(): Records {
  const text = localStorage.getItem(KEY);
  if (text === null) return new Map();
  try {
    return split(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)));
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof DOMException)) throw error;
    const aside = `${KEY}.${Date.now()}`;
    localStorage.setItem(aside, text);
    localStorage.removeItem(KEY);
    notify(aside, `The saved commands are set aside as ${aside}: ${error.message}`);
    return new Map();
  }
}

export class Store {
  /** What is stored, with this tab's changes, stored or not. */
  records: Records = new Map();
  /** The same, as a saved set. */
  saved = join(this.records);
  #stored = this.records;
  /** The changes that the browser has yet to take. Null is for a command that is forgotten. */
  readonly #unstored = new Map<string, Uint8Array | null>();
  readonly #onChange: () => void;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Changes one command, and leaves the others as the last tab to write had them. */
  put(name: string, record: Uint8Array | null): void {
    this.#unstored.set(name, record);
    this.sync();
  }

  sync(): void {
    let kept = true;
    try {
      this.#stored = read();
    } catch {
      kept = false;
    }
    const records = new Map(this.#stored);
    for (const [name, record] of this.#unstored) if (!record) records.delete(name);
    for (const [name, record] of this.#unstored)
      if (record && (records.has(name) || records.size < Commands.MAX_COMMANDS)) records.set(name, record);
    this.records = records;
    this.saved = join(records);
    try {
      if (kept && this.#unstored.size > 0) {
        localStorage.setItem(KEY, toBase64(this.saved));
        this.#stored = records;
        this.#unstored.clear();
      }
    } catch {
      kept = false;
    }
    notify("storage", kept ? "" : NOT_KEPT);
    this.#onChange();
  }
}
