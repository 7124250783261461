import type AudioOut from "embedded:io/audio/out";
import Modules from "modules";
import { BYTES_PER_SAMPLE, RING_FRAMES } from "./drivers.ts";
import { Playlist } from "./playlist.ts";

const MODULE = "embedded:io/audio/out";
/** The ESP32's driver sends whole blocks only, and one of silence before the first that it is given. */
const OUTPUT_BLOCK = 2046;
/** It is known by the length of its queue. */
const ESP32_QUEUE = 5 * OUTPUT_BLOCK;
/** The canceller hears of a sample this long before the speaker plays it: more than the input's block and DMA hold. */
const NOTICE_FRAMES = 768;
const PADDING_SAMPLES = 256;

/** The SDK's typings leave out `close`. */
type SdkOutput = AudioOut & { close(): void };

/** Plays through the SDK's audio output, which is open only while there is something to play. */
export class SdkSpeaker {
  readonly playlist: Playlist;
  readonly #AudioOut: typeof AudioOut;
  readonly #sampleRate: number;
  readonly #padding = new Uint8Array(PADDING_SAMPLES * BYTES_PER_SAMPLE);
  #output: SdkOutput | undefined;
  /** The driver's queue, which its first call finds empty. */
  #capacity = 0;
  #startedMs = 0;
  /** When the driver last called, and the position that had been heard by then. */
  #calledMs = 0;
  #heard = 0;
  /** The position that goes with the next sample frame of the microphones. */
  #echoed = Infinity;

  constructor(sampleRate: number) {
    // The module does not compile for a board without a speaker, so it is the application's to include.
    if (!Modules.has(MODULE))
      throw new Error(
        "there is nothing to play on: give the audio option a dataOut pin, or include $(MODDABLE)/modules/io/audioout/manifest.json",
      );
    this.#AudioOut = Modules.importNow(MODULE) as typeof AudioOut;
    this.#sampleRate = sampleRate;
    this.playlist = new Playlist(sampleRate);
  }

  get output(): SdkOutput | undefined {
    return this.#output;
  }

  /** How far the playlist has been heard. Between two calls of the driver, that is by the clock. */
  get position(): number {
    const elapsed = ((Date.now() - this.#calledMs) * this.#sampleRate) / 1000;
    return this.#heard + Math.max(Math.min(elapsed, OUTPUT_BLOCK), 0);
  }

  start(): void {
    if (this.#output) return;
    const onWritable = (byteLength: number): void => this.#onWritable(byteLength / BYTES_PER_SAMPLE);
    const output = new this.#AudioOut({
      ...{ sampleRate: this.#sampleRate, channels: 1, bitsPerSample: 16 },
      onWritable,
    }) as SdkOutput;
    try {
      output.start();
    } catch (error) {
      output.close();
      throw error;
    }
    this.#output = output;
    this.#startedMs = Date.now();
    this.#heard = -OUTPUT_BLOCK;
    this.#echoed = Infinity;
    this.playlist.written = this.#capacity = 0;
  }

  stop(): void {
    this.playlist.clear();
    this.#output?.close();
    this.#output = undefined;
  }

  /**
   * Fills `played` with what goes with the oldest of the `waiting` sample frames that the microphones had by `nowMs`.
   * The driver has no timestamps, so the clock places the start and any gap. Returns false if nothing is playing.
   */
  fill(played: Int16Array, waiting: number, nowMs: number): boolean {
    if (!this.#output || this.#capacity === 0) return false;
    const elapsed = Math.round(((nowMs - this.#startedMs) * this.#sampleRate) / 1000);
    const byClock = elapsed - waiting + NOTICE_FRAMES - (this.#capacity === ESP32_QUEUE ? OUTPUT_BLOCK : 0);
    const from = Math.abs(byClock - this.#echoed) > RING_FRAMES / 2 ? byClock : this.#echoed;
    const to = (this.#echoed = from + played.length);
    played.fill(0);
    for (const { samples, start } of this.playlist.sounds)
      if (start < to)
        played.set(samples.subarray(Math.max(0, from - start), to - start), Math.max(0, start - from));
    return true;
  }

  #onWritable(room: number): void {
    const [output, playlist] = [this.#output!, this.playlist];
    this.#capacity ||= room;
    const sent = playlist.written - (this.#capacity - room);
    room = playlist.writeTo(output, room, false);
    if (playlist.written < sent + OUTPUT_BLOCK) room = playlist.writeTo(output, room, true);
    // Silence completes the next block only when that is due, so that a sound that comes sooner follows with no gap.
    for (let lacking = Math.min(room, sent + OUTPUT_BLOCK - playlist.written); lacking > 0;) {
      const count = Math.min(lacking, PADDING_SAMPLES);
      output.write(this.#padding.subarray(0, count * BYTES_PER_SAMPLE));
      playlist.written += count;
      lacking -= count;
    }
    this.#calledMs = Date.now();
    this.#heard = sent - OUTPUT_BLOCK;
    playlist.finish(this.#heard, () => this.stop());
  }
}
