import AudioIn from "embedded:io/audio/in";
import Modules from "modules";
import { faultPrinter } from "./fault-printer.ts";
import { Detector, type DetectorOptions } from "./index.ts";
import {
  type AudioOptions,
  BLOCK_FRAMES,
  BYTES_PER_SAMPLE,
  type Input,
  type Port,
  RING_FRAMES,
} from "./listener/drivers.ts";
import { type Finding, Pace, overrun } from "./listener/pace.ts";
import { PortSpeaker } from "./listener/port-speaker.ts";
import { SdkSpeaker } from "./listener/sdk-speaker.ts";
import type { Tunables } from "./types.ts";

export interface ListenerOptions extends Omit<DetectorOptions, "channels"> {
  /** 1 or 2 (the default) microphones. */
  channels?: number;
  /** `{ io: I2S }` with the board's wiring. Without it, the SDK's audio input is used. */
  audio?: AudioOptions;
  /**
   * Each block as the driver gave it, muted or not: the microphones, interleaved, and with `echo` what the speaker
   * played meanwhile. The arrays are reused.
   */
  onRaw?(microphones: Int16Array, played: Int16Array | undefined): void;
}

/** manifest.json gives this module to Linux alone. Its default export says why stereo is refused there. */
const LINUX = "voxedge/linux";

/** Durations are rounded to this. */
const STEP_MS = 10;

const shorter = (frames: number): number => (frames === 2 ? 1 : frames >> 2);

/** The Detector's options, with callbacks whose `this` is the listener. What is wrong with them is the Detector's to say. */
function boundTo(listener: Listener, options: ListenerOptions): DetectorOptions {
  if (typeof options !== "object" || options === null) return options;
  const bound: Record<string, unknown> = { __proto__: options, ...options };
  delete bound.audio;
  delete bound.onRaw;
  if (options.channels === undefined) Object.defineProperty(bound, "channels", { value: 2 });
  // The detector is given one read's playback at a time, so its queue needs just that.
  const { playbackBufferMs: given, sampleRate = 16000 } = options;
  const neededMs = STEP_MS * Math.ceil((BLOCK_FRAMES * 1000) / sampleRate / STEP_MS);
  if (options.echo && (given === undefined || (given >= STEP_MS && given < neededMs)))
    Object.defineProperty(bound, "playbackBufferMs", { value: neededMs });
  return Object.defineProperty(bound, "$receiver", { value: listener }) as unknown as DetectorOptions;
}

export interface Listener extends Omit<Tunables, "noSpeechMs" | "playbackRate"> {
  /** The names of the rules and taught commands in force, or null for all. Wake phrases always are. */
  expecting: readonly string[] | null;
}

/** A Detector fed by the board's microphones, which also plays through its speaker. */
export class Listener {
  readonly #detector: Detector;
  readonly #onFault: NonNullable<DetectorOptions["onFault"]>;
  readonly #audio: AudioOptions | undefined;
  readonly #channels: 1 | 2;
  readonly #pace: Pace;
  readonly #samples: Int16Array;
  /** A read fills its whole view, so there is one for a block, a quarter of one, and so on down to a frame. */
  readonly #views: Uint8Array[] = [];
  /** With `echo`, what the speaker played during a read, in the same sizes. */
  readonly #played: Int16Array[] | undefined;
  readonly #onRaw: ListenerOptions["onRaw"];
  /** For that callback, the views again as samples. */
  readonly #raw: Int16Array[] | undefined;
  #input: Input | undefined;
  #speaker: PortSpeaker | SdkSpeaker | undefined;
  #volume = 1;
  #playbackRate = 0;
  /** The detector has this too, but for while a sound plays. */
  #noSpeechMs: number;
  #listening = false;
  #delivering = false;
  #closed = false;
  #muted = false;
  #lastDeliveryMs = 0;
  /** Frames that were recorded while muted and still wait in the driver. */
  #mutedFrames = 0;
  /** The driver's count of lost frames, when it was last looked at. */
  #lostFrames = 0;

  // What can be set on a detector, and is not handled below, is passed on.
  static {
    for (const name of Object.getOwnPropertyNames(Detector.prototype) as (keyof Tunables)[])
      if (Object.getOwnPropertyDescriptor(Detector.prototype, name)!.set && !(name in this.prototype))
        Object.defineProperty(this.prototype, name, {
          configurable: true,
          get(this: Listener): number {
            return this.#detector[name];
          },
          set(this: Listener, value: number) {
            this.#detector[name] = value;
          },
        });
  }

  constructor(options: ListenerOptions & ThisType<Listener> = {}) {
    const audio = options?.audio;
    if (audio !== undefined && typeof audio?.io !== "function")
      throw new TypeError("audio.io must be a class, such as I2S of voxedge/i2s");
    if (options?.onRaw !== undefined && typeof options.onRaw !== "function")
      throw new TypeError("onRaw must be a function");
    this.#detector = new Detector(boundTo(this, options));
    this.playbackRate = this.#detector.playbackRate;
    this.#onRaw = options.onRaw;
    this.#raw = this.#onRaw && [];
    this.#onFault = options.onFault ?? faultPrinter();
    this.#noSpeechMs = this.#detector.noSpeechMs;
    this.#audio = audio && { ...audio };
    this.#channels = this.#detector.channels === 2 ? 2 : 1;
    this.#pace = new Pace(this.#detector.sampleRate, !audio);
    this.#samples = new Int16Array(BLOCK_FRAMES * this.#channels);
    const played = options.echo ? new Int16Array(BLOCK_FRAMES) : undefined;
    this.#played = played && [];
    for (let frames = BLOCK_FRAMES; frames > 0; frames = shorter(frames)) {
      this.#views.push(new Uint8Array(this.#samples.buffer, 0, frames * this.#channels * BYTES_PER_SAMPLE));
      this.#raw?.push(this.#samples.subarray(0, frames * this.#channels));
      this.#played?.push(played!.subarray(0, frames));
    }
  }

  /** As `Detector.memoryFor`. The audio driver's memory comes on top. */
  static memoryFor(options: ListenerOptions = {}): number {
    return Detector.memoryFor(boundTo(Listener.prototype, options));
  }

  get sampleRate(): number {
    return this.#detector.sampleRate;
  }

  get channels(): number {
    return this.#channels;
  }

  /** How long after a frame has come in `onStream` gets it. */
  get streamDelayMs(): number {
    return this.#detector.streamDelayMs;
  }

  /** Seconds of audio heard. It stands still while stopped. */
  get time(): number {
    return this.#detector.time;
  }

  /** Without `echo`, set it while the device's own speaker plays. */
  get muted(): boolean {
    return this.#muted;
  }

  set muted(value: boolean) {
    if (this.#muted === Boolean(value)) return;
    this.#muted = !this.#muted;
    const waitingMs = this.#listening && !value ? Date.now() - this.#lastDeliveryMs : 0;
    this.#setMutedFrames(Math.max(0, Math.min(RING_FRAMES, waitingMs * (this.sampleRate / 1000))) | 0);
  }

  get noSpeechMs(): number {
    return this.#noSpeechMs;
  }

  /** The wait stands still while a sound plays, and begins anew at its end. */
  set noSpeechMs(value: number) {
    this.#detector.noSpeechMs = value;
    this.#noSpeechMs = value;
    if (this.playing) this.#restartWait();
  }

  /** The command that is being taught, from the call of `teach` until the take has ended. */
  get teaching(): string | null {
    return this.#detector.teaching;
  }

  /** Whether a sound has yet to reach its end. */
  get playing(): boolean {
    return this.#speaker !== undefined && !this.#speaker.playlist.empty;
  }

  /** How much of what `play` was given has yet to be heard. */
  get queuedMs(): number {
    return this.#speaker?.playlist.remainingMs(this.#speaker.position) ?? 0;
  }

  /** The rate of what `play` is given from now on. */
  get playbackRate(): number {
    return this.#playbackRate;
  }

  set playbackRate(rate: number) {
    // The detector checks it. What it is told of has been resampled for the speaker already.
    this.#playbackRate = this.#detector.playbackRate = rate;
    this.#detector.playbackRate = this.sampleRate;
  }

  /** From 0 to 1, for what `play` plays. */
  get volume(): number {
    return this.#volume;
  }

  set volume(volume: number) {
    if (!(typeof volume === "number" && volume >= 0 && volume <= 1))
      throw new RangeError(`volume must be a number from 0 to 1, not ${volume}`);
    this.#volume = volume;
    if (this.#speaker?.output) this.#speaker.output.volume = volume;
  }

  /** Opens the audio input and listens. */
  start(): void {
    if (this.#closed) throw new Error("the listener is closed");
    if (this.#listening) return;
    this.#lostFrames = this.#openInput().lost ?? 0;
    this.#listening = true;
    this.#pace.backlogFrames += RING_FRAMES;
    this.#lastDeliveryMs = Date.now();
    this.#setMutedFrames(0);
  }

  /** Ends an open utterance and closes the audio input, which frees its I2S port. A sound plays on. */
  stop(): void {
    if (!this.#listening) return;
    this.#listening = false;
    this.#releaseInput();
    // Muting flushes, and when a callback stops the listener it also passes over the rest of the block in hand.
    this.#detector.muted = true;
  }

  /** Decides the audio that is still held back, and ends an open utterance. Listening goes on. */
  flush(): void {
    this.#detector.flush();
  }

  /** Starts again at time 0, with nothing learnt. An open utterance is dropped. */
  reset(): void {
    this.#detector.reset();
  }

  /** Listens for `awakeMs`, as after a wake phrase. */
  wake(): void {
    this.#detector.wake();
  }

  /** Makes the next utterance to start a take of this command. `onSpeechEnd` says whether it was kept. Null cancels. */
  teach(name: string | null): void {
    this.#detector.teach(name);
  }

  /**
   * Plays mono samples at `playbackRate`, after any that are still playing, and calls `onDone` once the last has been
   * heard. They are not copied, so leave them unchanged until then.
   */
  play(samples: Int16Array, onDone?: (this: Listener) => void): void {
    if (this.#closed) throw new Error("the listener is closed");
    if (!(samples instanceof Int16Array)) throw new TypeError("samples must be an Int16Array");
    if (onDone !== undefined && typeof onDone !== "function")
      throw new TypeError("onDone must be a function");
    const speaker = (this.#speaker ??=
      this.#audio?.dataOut === undefined
        ? new SdkSpeaker(this.sampleRate)
        : new PortSpeaker(
            this.sampleRate,
            () => this.#openInput() as Port,
            () => this.#releaseInput(),
          ));
    // An input that is about to close may hold the pins that the SDK's output needs.
    if (speaker instanceof PortSpeaker || this.#listening || !this.#input) this.#startSpeaker();
    speaker.playlist.add(samples, this.#playbackRate, () => {
      this.#restartWait();
      this.wake();
      onDone?.call(this);
    });
    this.#restartWait();
    if (speaker instanceof PortSpeaker) speaker.write();
  }

  /** Silences the speaker and drops all sounds, without calling their `onDone`. */
  stopPlaying(): void {
    if (!this.playing) return;
    this.#speaker!.stop();
    this.#restartWait();
    this.wake();
  }

  /** Frees everything, with no further callback. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#listening = false;
    this.#detector.close();
    this.#speaker?.stop();
    this.#releaseInput();
  }

  #restartWait(): void {
    this.#detector.noSpeechMs = this.playing ? Infinity : this.#noSpeechMs;
  }

  #startSpeaker(): void {
    this.#speaker!.start();
    this.volume = this.#volume;
  }

  /** Gives the input, running. */
  #openInput(): Input {
    const { sampleRate, channels } = this;
    if (!this.#input) {
      const format = { sampleRate, channels: this.#channels, bitsPerSample: 16 } as const;
      const onReadable = this.#onReadable.bind(this);
      if (this.#audio) {
        const onWritable = (byteLength: number): void => {
          if (this.#speaker instanceof PortSpeaker) this.#speaker.onWritable(byteLength);
        };
        this.#input = new this.#audio.io({ ...this.#audio, ...format, onReadable, onWritable });
      } else if (channels === 2 && Modules.has(LINUX)) throw new RangeError(String(Modules.importNow(LINUX)));
      else this.#input = new AudioIn({ ...format, onReadable });
    }
    const input = this.#input;
    try {
      // An input that cannot do as it was asked says so only here.
      const [actualRate, actualChannels] = [input.sampleRate ?? sampleRate, input.channels ?? channels];
      if (actualRate !== sampleRate || actualChannels !== channels)
        throw new RangeError(
          `the audio input gives ${actualChannels} channels at ${actualRate} Hz, not ${channels} at ${sampleRate} Hz`,
        );
      input.start();
      return input;
    } catch (error) {
      this.#input = undefined;
      input.close();
      throw error;
    }
  }

  /** Closes the input, unless it is listened to or played on. */
  #releaseInput(): void {
    const input = this.#input;
    if (!input || this.#listening || this.#speaker?.output === input) return;
    input.stop();
    // The SDK's driver never frees its ring if it is closed from inside its own callback.
    if (this.#delivering && !this.#audio) {
      void Promise.resolve().then(() => {
        this.#delivering = false;
        this.#releaseInput();
        if (this.playing) this.#startSpeaker();
      });
      return;
    }
    this.#input = undefined;
    input.close();
  }

  /** Runs for every block, and is interpreted: each operation here costs some hundreds of instructions. */
  #onReadable(byteCount: number): void {
    const input = this.#input!;
    if (!this.#listening) {
      // A port that is open only to play records too.
      if (this.#audio) while (input.read(this.#views[0]) !== undefined);
      return;
    }
    this.#delivering = true;
    const channels = this.#channels;
    let waiting = byteCount >> channels;
    const now = Date.now();
    const gapMs = now - this.#lastDeliveryMs;
    this.#lastDeliveryMs = now;
    if (this.#audio && input.lost !== this.#lostFrames) {
      this.#lostFrames = input.lost!;
      this.#report(overrun(this.sampleRate));
    } else if (gapMs > this.#pace.calmGapMs || waiting >= RING_FRAMES)
      this.#report(this.#pace.check(waiting, gapMs));
    // A callback that stops and starts the listener may have opened another input.
    while (waiting > 0 && this.#listening && input === this.#input) {
      const mutedFrames = this.#mutedFrames;
      let frames = BLOCK_FRAMES;
      let size = 0;
      for (; frames > waiting || (mutedFrames > 0 && frames > mutedFrames); size++) frames = shorter(frames);
      if (this.#played ? !this.#readWithEcho(size, waiting) : input.read(this.#views[size]) === undefined)
        break;
      waiting -= frames;
      if (this.#raw) {
        this.#onRaw!.call(this, this.#raw[size], this.#played?.[size]);
        if (this.#closed) break;
      }
      this.#detector.push(this.#samples, frames * channels);
      if (mutedFrames > 0) this.#setMutedFrames(mutedFrames - frames);
    }
    this.#delivering = false;
  }

  /** Reads, and tells the detector what the speaker played meanwhile, so that the two can never drift apart. */
  #readWithEcho(size: number, waiting: number): boolean {
    const played = this.#played![size];
    const speaker = this.#speaker;
    const isPort = this.#audio?.dataOut !== undefined;
    if (this.#input!.read(this.#views[size], isPort ? played.buffer : undefined) === undefined) return false;
    if (isPort || (speaker as SdkSpeaker | undefined)?.fill(played, waiting, this.#lastDeliveryMs))
      this.#detector.playback(played);
    else if (this.#raw) played.fill(0);
    return true;
  }

  #setMutedFrames(frames: number): void {
    this.#mutedFrames = frames;
    if (this.#listening) this.#detector.muted = this.#muted || frames > 0;
  }

  #report(finding: Finding | undefined): void {
    if (finding) this.#onFault.call(this, { ...finding, time: this.time });
  }
}
