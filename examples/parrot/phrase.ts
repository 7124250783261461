/** Positions count half samples. Taking every third shortens a phrase to two thirds, which raises a voice by a fifth. */
const STEP = 3;

/** What the child said, in a higher voice. */
export class Phrase {
  readonly #samples: Int16Array;
  #length = 0;
  #position = 1;
  /** The last sample of the block before. */
  #last = 0;

  /** Keeps the first `capacity` samples that it is given. */
  constructor(capacity: number) {
    // A SharedArrayBuffer lies outside the small heap of XS.
    this.#samples = new Int16Array(new SharedArrayBuffer(2 * Math.ceil((2 * capacity) / STEP)));
  }

  get samples(): Int16Array {
    return this.#samples.subarray(0, this.#length);
  }

  clear(): void {
    this.#length = 0;
    this.#position = 1;
  }

  /** Script is slow for work on every sample, so it is done as the audio comes, and in integers. */
  add(block: Int16Array): void {
    const samples = this.#samples;
    let length = this.#length;
    let position = this.#position;
    const end = Math.min(2 * block.length, position + STEP * (samples.length - length));
    // An odd position is a sample, and an even one lies halfway between two.
    for (; position < end; position += STEP)
      samples[length++] = ((block[(position - 1) >> 1] ?? this.#last) + block[position >> 1]) >> 1;
    this.#length = length;
    this.#position = position - end;
    this.#last = block[block.length - 1];
  }
}
