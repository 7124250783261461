// Keeps a damaged recording's times true: silence stands for what cannot be read, and one warning tells of it.
import type { Warn } from "./stream.ts";

/** A longer gap is a jump of the stream's clock, not audio that was lost. */
const MAX_GAP_SECONDS = 3600;
const SILENCE_FRAMES = 16384;

export class Losses {
  readonly #sampleRate: number;
  readonly #channels: number;
  #damaged = false;
  #timesInDoubt = false;
  #places = 0;
  #firstFrame = 0;
  #endFrame = -1;
  #silentFrames = 0;

  constructor(sampleRate: number, channels: number) {
    this.#sampleRate = sampleRate;
    this.#channels = channels;
  }

  get any(): boolean {
    return this.#damaged;
  }

  /** Damage that need not have cost any audio. */
  noteDamage(): void {
    this.#damaged = true;
  }

  /** Audio was lost, and nothing says just how much. */
  noteUnknownLoss(): void {
    this.#damaged = this.#timesInDoubt = true;
  }

  /** Silence stands for `frames` sample frames, from `at` on. */
  noteGap(at: number, frames: number): void {
    this.#damaged = true;
    if (frames <= 0) return;
    if (this.#places === 0) this.#firstFrame = at;
    if (at > this.#endFrame) this.#places++;
    this.#endFrame = at + frames;
    this.#silentFrames += frames;
  }

  /** Notes a gap and gives its silence. Returns how many sample frames that was. */
  *fill(at: number, frames: number): Generator<Float32Array, number> {
    if (frames > MAX_GAP_SECONDS * this.#sampleRate) {
      this.noteUnknownLoss();
      return 0;
    }
    this.noteGap(at, frames);
    for (let left = frames; left > 0; left -= SILENCE_FRAMES)
      yield new Float32Array(Math.min(left, SILENCE_FRAMES) * this.#channels);
    return Math.max(0, frames);
  }

  report(warn: Warn): void {
    if (!this.#damaged) return;
    const seconds = (frames: number): string => `${(frames / this.#sampleRate).toFixed(3)} s`;
    const where = `${this.#places > 1 ? `in ${this.#places} places, the first ` : ""}at ${seconds(this.#firstFrame)}`;
    const what =
      this.#places > 0
        ? `silence stands for ${seconds(this.#silentFrames)} that could not be read, ${where}`
        : "some bytes could not be read";
    warn(`damaged: ${what}; ${this.#timesInDoubt ? "later times may be off" : "the rest keeps its times"}`);
  }
}
