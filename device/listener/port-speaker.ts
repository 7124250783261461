import { BLOCK_FRAMES, BYTES_PER_SAMPLE, type Port } from "./drivers.ts";
import { Playlist } from "./playlist.ts";

/** With fewer queued, the port may run dry before it calls again. */
const LOW_SAMPLES = 2 * BLOCK_FRAMES;

/** Plays on the port that the microphones use. The port itself tells the echo canceller what it sent. */
export class PortSpeaker {
  readonly playlist: Playlist;
  readonly #open: () => Port;
  readonly #onSilent: () => void;
  #port: Port | undefined;
  /** Samples that the port is sure to take. */
  #room = 0;

  /** `open` gives the port, which stays open at least until `onSilent` is called. */
  constructor(sampleRate: number, open: () => Port, onSilent: () => void) {
    this.playlist = new Playlist(sampleRate);
    this.#open = open;
    this.#onSilent = onSilent;
  }

  get output(): Port | undefined {
    return this.#port;
  }

  /** How far the playlist has been heard. */
  get position(): number {
    return this.playlist.written - (this.#port?.queued ?? 0);
  }

  start(): void {
    this.#port ??= this.#open();
  }

  /** Sends what the port has room for now, and not only at its next call. */
  write(): void {
    this.#room = this.playlist.writeTo(this.#port!, this.#room, false);
  }

  onWritable(byteLength: number): void {
    if (!this.#port) return;
    const runsDry = this.#port.queued < LOW_SAMPLES;
    this.#room = this.playlist.writeTo(this.#port, byteLength / BYTES_PER_SAMPLE, runsDry);
    this.playlist.finish(this.position, () => this.stop());
  }

  stop(): void {
    if (!this.#port) return;
    this.playlist.clear();
    this.#room = 0;
    this.#port.discard();
    this.#port = undefined;
    this.#onSilent();
  }
}
