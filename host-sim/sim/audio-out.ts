import { type ByteBuffer, bytesOf } from "./buffers.ts";
import { runningHardware } from "./hardware.ts";

const QUEUE_SAMPLES = 2048;
/** The driver calls back whenever this much more has been played. */
const BLOCK_SAMPLES = 512;

export interface AudioOutOptions {
  sampleRate?: number;
  channels?: number;
  bitsPerSample?: number;
  onWritable?(this: AudioOut, byteCount: number): void;
}

/** Stands in for `embedded:io/audio/out`, in 16-bit mono. What is still queued at `stop` or `close` is never heard. */
export class AudioOut {
  readonly sampleRate: number;
  readonly channels = 1;
  readonly bitsPerSample = 16;
  readonly audioType = "LPCM";
  format = "buffer";
  volume = 1;
  readonly #hardware = runningHardware();
  #state: "stopped" | "started" | "closed" = "stopped";
  #queue: number[] = [];
  #dueSamples = 0;
  #playedSinceCallback = 0;

  constructor({ sampleRate, channels = 1, bitsPerSample = 16, onWritable }: AudioOutOptions = {}) {
    if (channels !== 1 || bitsPerSample !== 16) throw new RangeError("the simulation plays 16-bit mono only");
    this.sampleRate = sampleRate ?? this.#hardware.recording.sampleRate;
    this.#hardware.checkFree("speaker");
    this.#hardware.speaker = {
      sampleRate: this.sampleRate,
      playMillisecond: () => this.#playMillisecond(),
      deliver: () => {
        if (this.#state !== "started" || this.#playedSinceCallback < BLOCK_SAMPLES) return false;
        this.#playedSinceCallback = 0;
        onWritable?.call(this, 2 * (QUEUE_SAMPLES - this.#queue.length));
        return true;
      },
    };
  }

  start(): void {
    this.#checkOpen();
    this.#state = "started";
    this.#playedSinceCallback = BLOCK_SAMPLES;
  }

  stop(): void {
    this.#checkOpen();
    this.#state = "stopped";
    this.#queue = [];
  }

  close(): void {
    if (this.#state !== "closed") this.#hardware.speaker = undefined;
    this.#state = "closed";
  }

  write(buffer: ByteBuffer): void {
    this.#checkOpen();
    const bytes = bytesOf(buffer);
    if (bytes.byteLength % 2 !== 0) throw new Error("full samples only");
    if (this.#queue.length + bytes.byteLength / 2 > QUEUE_SAMPLES) throw new Error("insufficient space");
    for (let at = 0; at < bytes.byteLength; at += 2)
      this.#queue.push(Math.round(this.volume * bytes.getInt16(at, true)));
  }

  #checkOpen(): void {
    if (this.#state === "closed") throw new Error("the audio output is closed");
  }

  #playMillisecond(): number[] {
    if (this.#state !== "started") return [];
    this.#dueSamples += this.sampleRate / 1000;
    const count = Math.floor(this.#dueSamples);
    this.#dueSamples -= count;
    this.#playedSinceCallback += count;
    return this.#queue.splice(0, count);
  }
}
