import type Flash from "flash";
import { Commands } from "voxedge/commands";

/** A slot begins with the set's length, the number of its save, and that number with its bits inverted. */
const HEAD_BYTES = 12;

/**
 * Keeps a set in one half of a partition, and saves the next in the other, with its head last. So wherever the power
 * fails, the last whole set is still there.
 */
export class Store {
  readonly #flash: Flash;
  /** Where the latest whole set lies, and the number of its save. */
  #at = -1;
  #count = 0;

  constructor(flash: Flash) {
    this.#flash = flash;
  }

  /** The set is matched where it lies, in flash. */
  load(): Commands {
    const mapped = this.#flash.map() as unknown as ArrayBuffer;
    const slots = [0, this.#flash.byteLength / 2]
      .map((at) => {
        const [length, count, inverted] = new Int32Array(mapped, at, 3);
        return { at, length, count: count === ~inverted ? count : 0 };
      })
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.count - a.count);
    for (const { at, length, count } of slots) {
      try {
        const commands = new Commands(new Uint8Array(mapped, at + HEAD_BYTES, length));
        [this.#at, this.#count] = [at, count];
        return commands;
      } catch (error) {
        trace(`${(error as Error).message}\n`);
      }
    }
    return new Commands();
  }

  save(commands: Commands): void {
    const flash = this.#flash;
    const bytes = commands.save();
    const room = flash.byteLength / 2 - HEAD_BYTES;
    if (bytes.length > room) throw new RangeError(`the set has ${bytes.length} bytes, and ${room} fit`);
    const [at, count] = [this.#at === 0 ? flash.byteLength / 2 : 0, this.#count + 1];
    for (let erased = 0; erased < HEAD_BYTES + bytes.length; erased += flash.blockSize)
      flash.erase((at + erased) / flash.blockSize);
    flash.write(at + HEAD_BYTES, bytes.length, bytes.buffer);
    flash.write(at, HEAD_BYTES, new Int32Array([bytes.length, count, ~count]).buffer);
    [this.#at, this.#count] = [at, count];
  }
}
