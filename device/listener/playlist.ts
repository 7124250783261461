import { BYTES_PER_SAMPLE, type Output } from "./drivers.ts";

export interface Sound {
  readonly samples: Int16Array;
  readonly onDone: () => void;
  /** Where it begins in all that the output is given. Infinity until its turn comes. */
  start: number;
}

/** The sounds that have not yet been heard to their end, in order. Positions count samples. */
export class Playlist {
  readonly sounds: Sound[] = [];
  /** All that the output has been given. */
  written = 0;

  add(samples: Int16Array, onDone: () => void): void {
    this.sounds.push({ samples, onDone, start: Infinity });
  }

  /** Writes what is next, as far as `room` goes, and returns the room that is left. */
  writeTo(output: Output, room: number): number {
    for (const sound of this.sounds) {
      if (room === 0) break;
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
      if (sounds.length === 0) onEmpty();
      onDone();
    }
  }
}
