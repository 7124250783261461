// `voxedge/i2s` on the host: the twin of device/xs/voxedge-i2s.c, with its sizes and its arithmetic.
import { type I2SOptions, type I2SSettings, checkI2SOptions } from "../../device/i2s-options.ts";
import { type ByteBuffer, bytesOf, putSamples, samplesOf } from "./buffers.ts";
import { clip, runningHardware } from "./hardware.ts";

export type { I2SOptions, I2SWiring } from "../../device/i2s-options.ts";

const DMA_FRAMES = 128;
const DMA_BUFFERS = 3;
const CALLBACK_FRAMES = 512;
const INPUT_FRAMES = 4096;
const OUTPUT_FRAMES = 2048;
const FULL_VOLUME = 32768;

/** One I2S port of an ESP32, which records and plays at once. */
export class I2S {
  declare target?: unknown;
  readonly #settings: I2SSettings;
  readonly #hardware;
  #state: "stopped" | "started" | "closed" = "stopped";
  /** Samples that can be read, and what went to the speaker as each of their frames was recorded. */
  #input: number[] = [];
  #played: number[] = [];
  /** The block that is being recorded. */
  #block: number[] = [];
  #queue: number[] = [];
  /** The written samples of the block that was sent last, and then of each DMA buffer. */
  #dma: number[][] = [];
  #untoldFrames = 0;
  #lost = 0;
  #volume = FULL_VOLUME;

  constructor(options: I2SOptions<I2S>) {
    this.#settings = checkI2SOptions(options);
    const hardware = (this.#hardware = runningHardware());
    const { onReadable, onWritable, target } = options;
    if (target !== undefined) this.target = target;
    hardware.checkFormat(this.sampleRate, this.channels);
    const hasOutput = this.#settings.dataOut >= 0;
    if (hardware.microphone || (hasOutput && hardware.speaker))
      throw new Error("i2s_new_channel failed: ESP_ERR_NOT_FOUND (0x105)");
    hardware.open("microphone", {
      capture: (first, second) => this.#capture(first, second),
      playFrame: hasOutput ? () => this.#dma[1]?.[this.#block.length / this.channels] : undefined,
      deliver: () => {
        if (this.#untoldFrames < CALLBACK_FRAMES) return false;
        this.#untoldFrames = 0;
        const room = OUTPUT_FRAMES - this.#queue.length;
        if (hasOutput && room > 0) onWritable?.call(this, 2 * room, room);
        const count = this.#input.length;
        if (count > 0) onReadable?.call(this, 2 * count, count / this.channels);
        return true;
      },
    });
  }

  get sampleRate(): number {
    return this.#settings.sampleRate;
  }

  /** Of the input. The output is mono. */
  get channels(): number {
    return this.#settings.channels;
  }

  get bitsPerSample(): 16 {
    return 16;
  }

  get audioType(): "LPCM" {
    return "LPCM";
  }

  get format(): "buffer" {
    return "buffer";
  }

  set format(format: "buffer") {
    if (format !== "buffer") throw new RangeError(`format must be buffer, not ${format}`);
  }

  /** Sample frames of input that have been lost since the port was opened. */
  get lost(): number {
    this.#checkOpen();
    return this.#lost;
  }

  /** Samples that were written and have not yet left the port. */
  get queued(): number {
    this.#checkOpen();
    return this.#queue.length + this.#dma.flat().length;
  }

  /** From 0 to 1. It also applies to what is queued. */
  get volume(): number {
    this.#checkOpen();
    return this.#volume / FULL_VOLUME;
  }

  set volume(volume: number) {
    if (!(volume >= 0 && volume <= 1)) throw new RangeError("volume must be a number from 0 to 1");
    this.#checkOpen();
    this.#volume = Math.round(volume * FULL_VOLUME);
  }

  /** Starts the clocks, and with them both directions. */
  start(): void {
    this.#checkOpen();
    if (this.#state === "stopped") this.#dma = Array.from({ length: 1 + DMA_BUFFERS }, () => []);
    this.#state = "started";
  }

  /** Stops the clocks, and drops what waits in either direction. */
  stop(): void {
    this.#checkOpen();
    this.#state = "stopped";
    [this.#input, this.#played, this.#block, this.#queue, this.#dma] = [[], [], [], [], []];
    this.#untoldFrames = 0;
  }

  close(): void {
    if (this.#state === "closed") return;
    this.stop();
    this.#hardware.microphone = undefined;
    this.#state = "closed";
  }

  /**
   * Takes the whole sample frames that wait and fit, or gives undefined if none wait. `played` receives a sample for
   * each frame: what went to the speaker as that frame was recorded.
   */
  read(byteLength?: number, played?: ByteBuffer): ArrayBuffer | undefined;
  read(buffer: ByteBuffer, played?: ByteBuffer): number | undefined;
  read(request: number | ByteBuffer = Infinity, played?: ByteBuffer): ArrayBuffer | number | undefined {
    this.#checkOpen();
    const bytes = typeof request === "number" ? undefined : bytesOf(request);
    const room = Math.floor((bytes?.byteLength ?? Number(request)) / (2 * this.channels));
    if (!(room >= 1)) throw new RangeError("there is no room for one sample frame");
    const frames = Math.min(room, this.#played.length);
    if (frames === 0) return undefined;
    const playedBytes = played === undefined ? undefined : bytesOf(played);
    if (playedBytes && playedBytes.byteLength < 2 * frames) throw new RangeError("played is too short");
    const [sent, samples] = [this.#played.splice(0, frames), this.#input.splice(0, frames * this.channels)];
    if (playedBytes) putSamples(playedBytes, sent);
    if (!bytes) return Int16Array.from(samples).buffer;
    putSamples(bytes, samples);
    return 2 * samples.length;
  }

  /** Queues mono samples, no more than `onWritable` has offered room for. */
  write(buffer: ByteBuffer): void {
    this.#checkOpen();
    if (this.#settings.dataOut < 0) throw new Error("the I2S port has no dataOut pin");
    const bytes = bytesOf(buffer);
    if (bytes.byteLength % 2 !== 0) throw new RangeError("full samples only");
    if (this.#queue.length + bytes.byteLength / 2 > OUTPUT_FRAMES) throw new RangeError("insufficient space");
    this.#queue.push(...samplesOf(bytes));
  }

  /** Drops what is queued for the speaker, but for the 384 samples at most that the hardware already has. */
  discard(): void {
    this.#checkOpen();
    this.#queue = [];
  }

  #checkOpen(): void {
    if (this.#state === "closed") throw new Error("the I2S port is closed");
  }

  #capture(left: number, right: number): void {
    if (this.#state !== "started") return;
    const { channels, gain, isRight } = this.#settings;
    this.#block.push(clip(gain * (isRight ? right : left)));
    if (channels === 2) this.#block.push(clip(gain * (isRight ? left : right)));
    if (this.#block.length < DMA_FRAMES * channels) return;

    const sent = this.#queue
      .splice(0, DMA_FRAMES)
      .map((sample) => (sample * this.#volume + FULL_VOLUME / 2) >> 15);
    this.#dma = [...this.#dma.slice(1), sent];
    if (this.#played.length > INPUT_FRAMES - DMA_FRAMES) this.#lost += DMA_FRAMES;
    else {
      this.#input.push(...this.#block);
      for (let i = 0; i < DMA_FRAMES; i++) this.#played.push(sent[i] ?? 0);
    }
    this.#block = [];
    this.#untoldFrames += DMA_FRAMES;
  }
}
