// Tracks on disk. Their file is unlinked as soon as it is open, so no way of ending can leave it behind.
import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { aboutFile } from "../errors.ts";
import { type Signal, type Track, signalOf } from "./signal.ts";

const SAMPLE_BYTES = Float32Array.BYTES_PER_ELEMENT;

export class Scratch {
  readonly #output: string;
  readonly #descriptor: number;
  #samplesTaken = 0;

  /** It lies beside the output that it serves, as the system's temporary folder may be in memory. */
  constructor(output: string) {
    this.#output = output;
    const path = join(dirname(output), `.voxedge-${randomUUID()}.part`);
    this.#descriptor = this.#attempt(() => openSync(path, "wx+"));
    this.#attempt(() => unlinkSync(path));
  }

  readonly newTrack = (length: number): Track => {
    const start = this.#samplesTaken;
    this.#samplesTaken += length;
    return { ...this.#signalAt(start, length), write: (at, samples) => this.#write(start + at, samples) };
  };

  /** Stores blocks whose total length is not known. No track may be made meanwhile. */
  async keep(blocks: AsyncIterable<Float32Array>): Promise<Signal> {
    const start = this.#samplesTaken;
    for await (const block of blocks) {
      this.#write(this.#samplesTaken, block);
      this.#samplesTaken += block.length;
    }
    return this.#signalAt(start, this.#samplesTaken - start);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #signalAt(start: number, length: number): Signal {
    return signalOf(length, (from, count) => {
      const block = new Float32Array(count);
      this.#attempt(() =>
        readSync(this.#descriptor, block, 0, block.byteLength, (start + from) * SAMPLE_BYTES),
      );
      return block;
    });
  }

  #write(at: number, samples: Float32Array): void {
    for (let done = 0; done < samples.byteLength;)
      done += this.#attempt(() =>
        writeSync(this.#descriptor, samples, done, samples.byteLength - done, at * SAMPLE_BYTES + done),
      );
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw aboutFile(this.#output, error);
    }
  }
}
