import { Resampler } from "../resampler.ts";
import { BYTES_PER_SAMPLE, type Output } from "./drivers.ts";

export interface Sound {
  readonly samples: Int16Array;
  onDone: (() => void) | undefined;
  /** Where it begins in all that the output is given. Infinity until its turn comes. */
  start: number;
}

/** A sound as the application gave it, and how many of its samples have been resampled. */
interface Given {
  readonly samples: Int16Array;
  readonly rate: number;
  readonly onDone: () => void;
  taken: number;
}

/** The sounds that have not yet been heard to their end, in order. Positions count samples of the output. */
export class Playlist {
  /** At the output's rate, for the speaker and the echo canceller alike. One at another rate comes here piece by piece. */
  readonly sounds: Sound[] = [];
  /** All that the output has been given. */
  written = 0;
  readonly #rate: number;
  readonly #given: Given[] = [];
  #resampler: Resampler | undefined;

  constructor(rate: number) {
    this.#rate = rate;
  }

  get empty(): boolean {
    return this.sounds.length + this.#given.length === 0;
  }

  add(samples: Int16Array, rate: number, onDone: () => void): void {
    this.#given.push({ samples, rate, onDone, taken: 0 });
  }

  clear(): void {
    this.sounds.length = this.#given.length = 0;
    this.#resampler = undefined;
  }

  /** How much is left from this position on. */
  remainingMs(position: number): number {
    let seconds = 0;
    for (const { samples, start } of this.sounds)
      seconds += Math.max(samples.length - Math.max(position - start, 0), 0) / this.#rate;
    for (const { samples, rate, taken } of this.#given) seconds += (samples.length - taken) / rate;
    return 1000 * seconds;
  }

  /**
   * Writes what is next, as far as `room` goes, and returns the room that is left. The last samples of a resampled sound
   * depend on what follows it, so they wait until the output is about to `runDry`.
   */
  writeTo(output: Output, room: number, runDry: boolean): number {
    for (let place = 0; room > 0 && (place < this.sounds.length || this.#admit(runDry)); place++) {
      const sound = this.sounds[place];
      if (sound.start === Infinity) sound.start = this.written;
      const { buffer, byteOffset, length } = sound.samples;
      const from = this.written - sound.start;
      const count = Math.min(room, length - from);
      if (count <= 0) continue;
      output.write(new Uint8Array(buffer, byteOffset + from * BYTES_PER_SAMPLE, count * BYTES_PER_SAMPLE));
      this.written += count;
      room -= count;
    }
    return room;
  }

  /** Calls back for each sound that ends by this position, and calls `onEmpty` just before the last one's callback. */
  finish(position: number, onEmpty: () => void): void {
    const sounds = this.sounds;
    while (sounds.length > 0 && sounds[0].start + sounds[0].samples.length <= position) {
      const { onDone } = sounds.shift()!;
      if (this.empty) onEmpty();
      onDone?.();
    }
  }

  /** Adds one more to `sounds`, if there is any. */
  #admit(runDry: boolean): boolean {
    const next = this.#given[0] as Given | undefined;
    if (this.#resampler && (next ? next.rate !== this.#resampler.fromRate : runDry))
      this.#admitTail(this.#resampler);
    else if (!next) return false;
    else if (next.rate !== this.#rate) this.#admitPiece(next);
    else this.sounds.push({ ...this.#given.shift()!, start: Infinity });
    return true;
  }

  #admitPiece(sound: Given): void {
    const resampler = (this.#resampler ??= new Resampler(sound.rate, this.#rate));
    sound.taken = resampler.convert(sound.samples, sound.taken, sound.samples.length);
    const onDone = sound.taken === sound.samples.length ? this.#given.shift()!.onDone : undefined;
    this.sounds.push({ samples: resampler.output.slice(0, resampler.count), onDone, start: Infinity });
  }

  #admitTail(resampler: Resampler): void {
    const last = this.sounds[this.sounds.length - 1] as Sound | undefined;
    resampler.convert(new Int16Array(resampler.reach), 0, resampler.reach);
    const samples = resampler.output.slice(0, resampler.count);
    this.sounds.push({ samples, onDone: last?.onDone, start: Infinity });
    if (last) last.onDone = undefined;
    this.#resampler = undefined;
  }
}
