/** Bytes that wait for the network, in a ring outside XS's heaps. */
export class Backlog {
  length = 0;
  readonly #ring: Uint8Array;
  #start = 0;

  constructor(capacity: number) {
    this.#ring = new Uint8Array(new SharedArrayBuffer(capacity));
  }

  get room(): number {
    return this.#ring.length - this.length;
  }

  /** There must be room. */
  add(bytes: Uint8Array): void {
    const ring = this.#ring;
    const at = (this.#start + this.length) % ring.length;
    const fitting = ring.length - at;
    this.length += bytes.length;
    if (bytes.length <= fitting) return ring.set(bytes, at);
    ring.set(bytes.subarray(0, fitting), at);
    ring.set(bytes.subarray(fitting));
  }

  drop(count: number): void {
    this.#start = (this.#start + count) % this.#ring.length;
    this.length -= count;
  }

  /** Takes up to `most` of the oldest. They are good until the next `add`. */
  take(most: number): Uint8Array {
    const bytes = this.#ring.subarray(this.#start, this.#start + Math.min(most, this.length));
    this.drop(bytes.length);
    return bytes;
  }
}
