import AudioIn from "embedded:io/audio/in";
import { Detector, type DetectorOptions } from "./index.ts";

const BYTES_PER_SAMPLE = 2;
/** The ESP32 driver's ring holds this many sample frames, mono or stereo. */
const RING_FRAMES = 4096;
/** The driver fills its ring in blocks of this many, and one read takes a whole block. */
const DRIVER_BLOCK_FRAMES = 512;
/** A longer gap between two callbacks is the clock being set, not a stall. */
const LONGEST_STALL_MS = 60000;
/** How long the input's pace is watched for, and the share of the due audio that must arrive by then. */
const PACE_CHECK_MS = 2000;
const SLOWEST_PACE = 0.75;
/** The most that may arrive, besides a backlog. */
const FASTEST_PACE = 1.15;

const CALLBACKS = Object.freeze(["onSpeechStart", "onSpeechEnd", "onAudio", "onFrame", "onFault"] as const);

const shorter = (frames: number): number => (frames === 2 ? 1 : frames >> 2);

/** The same options, with callbacks whose `this` is the listener. What is wrong with them is the Detector's to say. */
function boundTo(listener: Listener, options: DetectorOptions): DetectorOptions {
  if (typeof options !== "object" || options === null) return options;
  const bound: Record<string, unknown> = { __proto__: options, ...options };
  for (const name of CALLBACKS) {
    const callback = bound[name];
    if (typeof callback === "function")
      Object.defineProperty(bound, name, { value: callback.bind(listener) });
  }
  return bound;
}

/** A Detector fed by the board's microphones. */
export class Listener {
  readonly #detector: Detector;
  readonly #onFault: DetectorOptions["onFault"];
  readonly #sampleRate: number;
  readonly #channels: 1 | 2;
  /** The shortest gap between callbacks in which the ring can overflow. */
  readonly #shortestLossMs: number;
  readonly #samples: Int16Array;
  /** A read fills its whole view, so there is one for a block, a quarter of one, and so on down to a frame. */
  readonly #views: Uint8Array[] = [];
  #input: AudioIn | undefined;
  #listening = false;
  #delivering = false;
  #closed = false;
  #muted = false;
  #lastDeliveryMs = 0;
  /** Frames that were recorded while muted and still wait in the driver. */
  #mutedFrames = 0;
  /** Gaps between callbacks up to this need no look. At first all do, to learn the input's pace. */
  #calmGapMs = -1;
  #pacedMs = 0;
  #pacedFrames = 0;
  /** The most that can have waited in the driver, over all starts. */
  #backlogFrames = 0;

  constructor(options: DetectorOptions = {}) {
    this.#detector = new Detector(boundTo(this, options));
    this.#onFault = options.onFault;
    this.#sampleRate = this.#detector.sampleRate;
    this.#channels = this.#detector.channels === 2 ? 2 : 1;
    this.#shortestLossMs = ((RING_FRAMES - DRIVER_BLOCK_FRAMES) * 1000) / this.#sampleRate;
    this.#samples = new Int16Array(DRIVER_BLOCK_FRAMES * this.#channels);
    for (let frames = DRIVER_BLOCK_FRAMES; frames > 0; frames = shorter(frames))
      this.#views.push(new Uint8Array(this.#samples.buffer, 0, frames * this.#channels * BYTES_PER_SAMPLE));
  }

  /** Seconds of audio heard. It stands still while stopped. */
  get time(): number {
    return this.#detector.time;
  }

  /** Set it while the device's own speaker plays. */
  get muted(): boolean {
    return this.#muted;
  }

  set muted(value: boolean) {
    if (this.#muted === Boolean(value)) return;
    this.#muted = !this.#muted;
    const waitingMs = this.#listening && !value ? Date.now() - this.#lastDeliveryMs : 0;
    this.#setMutedFrames(Math.max(0, Math.min(RING_FRAMES, waitingMs * (this.#sampleRate / 1000))) | 0);
  }

  /** Opens the audio input and listens. */
  start(): void {
    if (this.#closed) throw new Error("the listener is closed");
    if (this.#listening) return;
    this.#input ??= this.#open();
    this.#input.start();
    this.#listening = true;
    this.#backlogFrames += RING_FRAMES;
    this.#lastDeliveryMs = Date.now();
    this.#setMutedFrames(0);
  }

  /** Ends an open utterance and closes the audio input, which frees its I2S port. */
  stop(): void {
    if (!this.#listening) return;
    this.#stopInput();
    // Muting flushes, and when a callback stops the listener it also passes over the rest of the block in hand.
    this.#detector.muted = true;
  }

  /** Frees everything, with no further callback. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    if (this.#listening) this.#stopInput();
    this.#detector.close();
  }

  #open(): AudioIn {
    const [sampleRate, channels] = [this.#sampleRate, this.#channels];
    const onReadable = this.#onReadable.bind(this);
    const input = new AudioIn({ sampleRate, channels, bitsPerSample: 16, onReadable });
    // An input that cannot do as it was asked says so only here.
    const [actualRate, actualChannels] = [input.sampleRate ?? sampleRate, input.channels ?? channels];
    if (actualRate === sampleRate && actualChannels === channels) return input;
    input.close();
    throw new RangeError(
      `the audio input gives ${actualChannels} channels at ${actualRate} Hz, not ${channels} at ${sampleRate} Hz`,
    );
  }

  #stopInput(): void {
    this.#listening = false;
    this.#input?.stop();
    // The ESP32 driver never frees its ring if it is closed from inside its own callback.
    if (this.#delivering) void Promise.resolve().then(() => this.#closeInput());
    else this.#closeInput();
  }

  #closeInput(): void {
    if (this.#listening) return;
    this.#input?.close();
    this.#input = undefined;
  }

  /** Runs for every block, and is interpreted: each operation here costs some hundreds of instructions. */
  #onReadable(byteCount: number): void {
    if (!this.#listening) return;
    this.#delivering = true;
    const channels = this.#channels;
    let waiting = byteCount >> channels;
    const now = Date.now();
    const gapMs = now - this.#lastDeliveryMs;
    this.#lastDeliveryMs = now;
    if (gapMs > this.#calmGapMs || waiting >= RING_FRAMES) this.#checkTiming(waiting, gapMs);
    while (waiting > 0 && this.#listening) {
      const mutedFrames = this.#mutedFrames;
      let frames = DRIVER_BLOCK_FRAMES;
      let size = 0;
      for (; frames > waiting || (mutedFrames > 0 && frames > mutedFrames); size++) frames = shorter(frames);
      if (this.#input!.read(this.#views[size]) === undefined) break;
      waiting -= frames;
      this.#detector.push(this.#samples, frames * channels);
      if (mutedFrames > 0) this.#setMutedFrames(mutedFrames - frames);
    }
    this.#delivering = false;
  }

  #setMutedFrames(frames: number): void {
    this.#mutedFrames = frames;
    if (this.#listening) this.#detector.muted = this.#muted || frames > 0;
  }

  /** The driver tells of no loss, so the audio that arrives is held against the clock. */
  #checkTiming(frames: number, gapMs: number): void {
    const dueFrames = gapMs < LONGEST_STALL_MS ? (gapMs * this.#sampleRate) / 1000 : frames;
    // A ring that goes round loses all that it holds, so half a ring tells loss from jitter.
    if (frames >= RING_FRAMES || (gapMs > this.#shortestLossMs && dueFrames - frames > RING_FRAMES / 2)) {
      const ringMs = Math.round((RING_FRAMES * 1000) / this.#sampleRate);
      this.#report(
        "overrun",
        `audio was lost: look for code that blocks the application for ${ringMs} ms or more`,
      );
    } else if (this.#pacedMs < PACE_CHECK_MS) this.#checkPace(frames, dueFrames);
  }

  #checkPace(frames: number, dueFrames: number): void {
    this.#pacedFrames += frames;
    this.#pacedMs += (dueFrames * 1000) / this.#sampleRate;
    if (this.#pacedMs < PACE_CHECK_MS) return;
    this.#calmGapMs = this.#shortestLossMs;
    const rate = Math.round((this.#pacedFrames * 1000) / this.#pacedMs);
    if (rate < SLOWEST_PACE * this.#sampleRate)
      this.#report(
        "slow-input",
        `audio arrives at ${rate} Hz, not ${this.#sampleRate} Hz: check defines.audioIn.numChannels in the manifest`,
      );
    else if (
      (this.#pacedFrames - this.#backlogFrames) * 1000 >
      FASTEST_PACE * this.#sampleRate * this.#pacedMs
    )
      this.#report(
        "fast-input",
        `audio arrives at ${rate} Hz, not ${this.#sampleRate} Hz: set the sampleRate option to the rate at which the hardware runs`,
      );
  }

  #report(kind: "overrun" | "slow-input" | "fast-input", message: string): void {
    this.#onFault?.call(this, { kind, message, time: this.time });
  }
}
