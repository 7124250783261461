import { Recognition } from "./command-set/recognition.ts";
import { CommandSet } from "./command-set/set.ts";
import { MAX_COMMANDS, MAX_TAKES } from "./core/recognise/commands/limits.ts";
import { bytesOf, writeChecksum } from "./sealed.ts";

/** Commands that were taught by saying them. Give it to a Detector or a Listener as the option `commands`. */
export class Commands {
  static readonly MAX_COMMANDS: number = MAX_COMMANDS;
  /** Of one command. */
  static readonly MAX_TAKES: number = MAX_TAKES;
  readonly #set: CommandSet;

  /**
   * `saved` is what `save` gave: an ArrayBuffer, a view or a Resource. It is used where it lies, so leave it unchanged.
   * If it is cut or damaged, a RangeError says so.
   */
  constructor(saved?: { readonly byteLength: number }) {
    this.#set = new CommandSet(saved === undefined ? undefined : bytesOf(saved, "a saved set of commands"));
  }

  /** @internal A detector calls this. The symbol is a global one, so that the two modules share no code on the board. */
  [Symbol.for("voxedge.commands")](wakeNames: readonly string[]): Recognition {
    return new Recognition(this.#set, wakeNames);
  }

  /** In the order in which they were taught. */
  get names(): string[] {
    return this.#set.entries.map(({ name }) => name);
  }

  /** How many takes of this command are kept. */
  takes(name: string): number {
    return this.#set.entries[this.#set.indexOf(name)]?.takes ?? 0;
  }

  /** Drops a command with all its takes, and says whether there was one. */
  forget(name: string): boolean {
    const index = this.#set.indexOf(name);
    if (index >= 0) this.#set.remove(index);
    return index >= 0;
  }

  /** Bytes that every later release will read, on the board and on the host. They fill their buffer, which is new. */
  save(): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(this.#set.bytes.length);
    bytes.set(this.#set.bytes);
    writeChecksum(bytes);
    return bytes;
  }
}
