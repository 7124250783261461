/** Reads a file or a pipe from front to back, holding no more than a chunk or two. */
export class ByteReader {
  /** Bytes consumed so far. */
  position = 0;
  /** The length of a regular file; a pipe has none. */
  readonly size: number | undefined;
  readonly #chunks: AsyncIterator<Buffer> | Iterator<Buffer>;
  #pending: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Buffer> | Iterable<Buffer>, size?: number) {
    this.#chunks =
      Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
    this.size = size;
  }

  /** Bytes left to read, as far as is known. */
  get remaining(): number {
    return (this.size ?? Infinity) - this.position;
  }

  /** The next `count` bytes, or fewer at the end, left unconsumed. */
  async peek(count: number): Promise<Buffer> {
    const parts = this.#pending.length > 0 ? [this.#pending] : [];
    for (let held = this.#pending.length; held < count;) {
      const next = await this.#chunks.next();
      if (next.done) break;
      parts.push(next.value);
      held += next.value.length;
    }
    if (parts.length > 0) this.#pending = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return this.#pending.subarray(0, count);
  }

  /** The next `count` bytes, or fewer at the end. */
  async read(count: number): Promise<Buffer> {
    return this.#take((await this.peek(count)).length);
  }

  /**
   * The whole units that have arrived, up to `limit` bytes. It waits for one unit only, so a live pipe is not
   * held up. Less than a unit means that the input, or the limit, ends there.
   */
  async readUnits(unitBytes: number, limit = Infinity): Promise<Buffer> {
    await this.peek(Math.min(unitBytes, limit));
    const ready = Math.min(this.#pending.length, limit);
    return this.#take(ready < unitBytes ? ready : ready - (ready % unitBytes));
  }

  /** Discards `count` bytes, and says whether there were as many. */
  async skip(count: number): Promise<boolean> {
    while (count > 0) {
      const skipped = (await this.readUnits(1, count)).length;
      if (skipped === 0) return false;
      count -= skipped;
    }
    return true;
  }

  #take(count: number): Buffer {
    const taken = this.#pending.subarray(0, count);
    this.#pending = this.#pending.subarray(count);
    this.position += count;
    return taken;
  }
}
