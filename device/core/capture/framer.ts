import type { i32 } from "../intrinsics.ts";

/** Gathers pushes of any length into frames of interleaved samples, and pads the last ones of a run. */
export class Framer {
  readonly frame: Int16Array;
  /** How many elements of the next frame have arrived. */
  filled: i32 = 0;
  private readonly hop: i32;
  private readonly channels: i32;
  /** The last frame's worth of real audio, while padding. */
  private readonly tail: Int16Array;
  /** Where padding is in its way back through the tail and forth again. */
  private swing: i32 = 0;

  constructor(hop: i32, channels: i32) {
    this.hop = hop;
    this.channels = channels;
    this.frame = new Int16Array(hop * channels);
    this.tail = new Int16Array(hop * channels);
  }

  /** Copies samples until the frame is full or they run out, and returns the index reached. */
  fill(samples: Int16Array, from: i32, to: i32): i32 {
    const frame = this.frame;
    const filled = this.filled;
    const count = Math.min(to - from, this.hop * this.channels - filled);
    for (let i = 0; i < count; i++) frame[filled + i] = samples[from + i];
    this.filled += count;
    return from + count;
  }

  /** Whether a frame is ready. Asking hands it over. */
  takeFrame(): boolean {
    if (this.filled < this.hop * this.channels) return false;
    this.filled = 0;
    return true;
  }

  /** Drops a sample whose other channel never came, and notes the audio that padding will mirror. */
  beginPadding(): void {
    const size = this.hop * this.channels;
    const ragged = this.filled % this.channels;
    this.filled -= ragged;
    for (let i = 0; i < size; i++) this.tail[i] = this.frame[(this.filled + i) % size];
    this.swing = 0;
  }

  /** Completes a frame with the tail, backwards and forwards in turn: silence would look like an edge. */
  pad(): void {
    const hop = this.hop;
    const channels = this.channels;
    for (let i = this.filled; i < hop * channels; i += channels) {
      const source = this.swing < hop ? hop - 1 - this.swing : this.swing - hop;
      for (let channel = 0; channel < channels; channel++) {
        this.frame[i + channel] = this.tail[source * channels + channel];
      }
      this.swing = (this.swing + 1) % (2 * hop);
    }
    this.filled = 0;
  }
}
