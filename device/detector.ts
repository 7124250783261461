import { LINE_DELAY_FRAMES } from "./core/dsp/step-line.ts";
import { EVENT_NONE, EVENT_STALE } from "./core/events.ts";
import { FRAME_MS } from "./core/frames.ts";
import { SLOT_DENOISE, SLOT_ECHO, SLOT_PLAYBACK_BUFFER_MS } from "./core/settings.ts";
import { Engine } from "./engine.ts";
import { TUNABLE_OPTIONS } from "./option-table.ts";
import { inRange, packSettings } from "./options.ts";
import { Reporter } from "./reporter.ts";
import { Resampler } from "./resampler.ts";
import type { DetectorOptions, Tunables } from "./types.ts";

/** The core counts array elements in 32 bits. */
const MAX_PUSH = 0x7fffffff;

/** The key under which the project's own tools find a detector's engine. As an option, it asks for one that can be looked into. */
export const ENGINE = Symbol("engine");

function refuseCount(count: number, length: number): never {
  throw new RangeError(`count must be a whole number from 0 to ${Math.min(length, MAX_PUSH)}, not ${count}`);
}

export interface Detector extends Tunables {}

/** Finds speech in a stream of samples, and calls back as it does. */
export class Detector {
  #engine: Engine | undefined;
  readonly #reporter: Reporter;
  /** It is 0 without the echo option. */
  readonly #playbackBufferMs: number;
  readonly #streamDelayMs: number;
  #resampler: Resampler | undefined;
  /** Muted samples for which the stream has yet to get silence. */
  #silentSamples = 0;
  /** The options that can be set while running, but for those that have always had their defaults. */
  readonly #tuned: Partial<Tunables> = {};
  #muted = false;
  /** The core has had audio since it was last drained. */
  #running = false;
  /** A callback may be on the stack. */
  #busy = false;
  #drainWanted = false;
  /** The core is to be built anew once it is drained, while the clock runs on. */
  #stale = false;
  /** What the first callback to fail threw, kept until the audio in hand has been processed. */
  #failure: { error: unknown } | undefined;

  static {
    for (const option of TUNABLE_OPTIONS)
      Object.defineProperty(this.prototype, option.name, {
        configurable: true,
        get(this: Detector): number {
          return this.#tuned[option.name] ?? (option.default as number | undefined) ?? this.sampleRate;
        },
        set(this: Detector, value: number) {
          this.#tuned[option.name] = inRange(value, option);
          this.#engine?.tune(option.slot, value);
        },
      });
  }

  constructor(options: DetectorOptions & ThisType<Detector>) {
    const settings = packSettings(options);
    // Listener names itself as `this` of the callbacks. Binding them would cost a call for every event.
    const { $receiver = this } = options as { $receiver?: object };
    this.#reporter = new Reporter(settings, options, $receiver);
    this.#playbackBufferMs = settings[SLOT_ECHO] * settings[SLOT_PLAYBACK_BUFFER_MS];
    const transforms = settings[SLOT_ECHO] + Number(options.channels === 2 || settings[SLOT_DENOISE] > 0);
    this.#streamDelayMs = transforms * LINE_DELAY_FRAMES * FRAME_MS;
    for (const { name } of TUNABLE_OPTIONS)
      if (options[name] !== undefined) this.#tuned[name] = options[name];
    this.#engine = new Engine(settings, ENGINE in options);
    this.#reporter.recognition?.prepare(this.#engine);
  }

  /** The bytes that a detector with these options takes on a 32-bit board, outside XS's heap. */
  static memoryFor(options: DetectorOptions): number {
    return Engine.memoryFor(packSettings(options));
  }

  /** @internal */
  get [ENGINE](): Engine | undefined {
    return this.#engine;
  }

  get sampleRate(): number {
    return this.#reporter.sampleRate;
  }

  get channels(): number {
    return this.#reporter.channels;
  }

  /** How long after a frame has come in `onStream` gets it: 0, 30 or 60. */
  get streamDelayMs(): number {
    return this.#streamDelayMs;
  }

  /** Seconds of audio read so far, muted audio included. */
  get time(): number {
    return this.#reporter.time;
  }

  /** While set, audio only moves the clock on. Setting it ends an open utterance. */
  get muted(): boolean {
    return this.#muted;
  }

  set muted(muted: boolean) {
    const waitMs = this.#tuned.noSpeechMs;
    if (this.#muted && !muted && waitMs) this.noSpeechMs = waitMs;
    this.#muted = Boolean(muted);
    if (muted && this.#engine) this.flush();
  }

  /** The names of the rules and taught commands in force, or null for all. Wake phrases always are. */
  get expecting(): readonly string[] | null {
    return this.#reporter.naming.expecting;
  }

  set expecting(names: readonly string[] | null) {
    this.#reporter.naming.expecting = names;
  }

  /** Listens for `awakeMs`, as after a wake phrase. */
  wake(): void {
    if (!this.#engine) this.#refuse("wake");
    this.#engine.rouse(this.teaching !== null);
  }

  /** The command that is being taught, from the call of `teach` until the take has ended. */
  get teaching(): string | null {
    return this.#reporter.recognition?.teaching ?? null;
  }

  /** Makes the next utterance to start a take of this command. `onSpeechEnd` says whether it was kept. Null cancels. */
  teach(name: string | null): void {
    const recognition = this.#reporter.recognition;
    if (!this.#engine) this.#refuse("teach");
    if (!recognition) throw new Error("teach needs the option commands");
    recognition.teach(name);
    this.wake();
  }

  /** Reads the first `count` elements of `samples`, interleaved if there are two channels. Floats run from −1 to 1. */
  push(samples: Int16Array | Float32Array, count?: number): void {
    const engine = this.#engine;
    if (!engine || this.#busy) this.#refuse("push");
    const whole = samples instanceof Int16Array;
    if (!whole && !(samples instanceof Float32Array))
      throw new TypeError("samples must be an Int16Array or a Float32Array");
    const length = samples.length;
    count ??= length;
    if (count !== (count & MAX_PUSH) || count > length) refuseCount(count, length);
    const reporter = this.#reporter;
    let at = 0;
    while (at < count) {
      if (!this.#running) {
        at += this.#beginRun(count - at);
        if (at === count) break;
        if (!this.#running) continue;
      }
      const reached = whole ? engine.push(samples, at, count) : engine.pushFloats(samples, at, count);
      if (reached >= 0) {
        reporter.position += reached - at;
        break;
      }
      reporter.position += ~reached - at;
      at = ~reached;
      this.#dispatch();
      if (this.#drainWanted) this.#drain();
    }
    if (this.#failure) this.#rethrow();
  }

  /** Queues what the speaker is about to play: mono, at `playbackRate`. The queue empties in step with `push`. */
  playback(samples: Int16Array, count?: number): void {
    const engine = this.#engine;
    if (!engine) this.#refuse("playback");
    if (!this.#playbackBufferMs) throw new Error("playback needs the option echo: true");
    if (!(samples instanceof Int16Array)) throw new TypeError("samples must be an Int16Array");
    count ??= samples.length;
    if (count !== (count & MAX_PUSH) || count > samples.length) refuseCount(count, samples.length);
    const rate = this.#tuned.playbackRate;
    if (
      !rate || rate === this.sampleRate
        ? engine.playback(samples, count)
        : this.#playResampled(samples, count, rate)
    )
      return;
    throw new RangeError(
      `${count} more samples would put over playbackBufferMs (${this.#playbackBufferMs}) of playback in the queue, so none were taken; ` +
        `give them as the speaker takes them, at ${this.playbackRate} Hz, or raise that option`,
    );
  }

  /** Decides the audio that is still held back, and ends an open utterance. More audio may follow. */
  flush(): void {
    if (!this.#engine) this.#refuse("flush");
    this.#drainWanted = true;
    if (this.#busy) return;
    this.#drain();
    if (this.#failure) this.#rethrow();
  }

  /** Starts a new stream at time 0, as if newly made. An open utterance and `teach` are dropped; what was set stays. */
  reset(): void {
    if (!this.#engine) this.#refuse("reset");
    this.#rebuild();
    this.#reporter.recognition?.cancel();
    this.#reporter.position = 0;
    this.#reporter.toldFaults = this.#silentSamples = 0;
    this.#resampler = undefined;
    this.#running = false;
  }

  /** Frees the memory, with no further callback. Call `flush` first to hear of an open utterance. */
  close(): void {
    this.#engine?.close();
    this.#engine = undefined;
    this.#running = false;
  }

  #playResampled(samples: Int16Array, count: number, rate: number): boolean {
    const engine = this.#engine!;
    if (this.#resampler?.fromRate !== rate) this.#resampler = new Resampler(rate, this.sampleRate);
    const resampler = this.#resampler;
    if (resampler.yieldOf(count) > engine.playbackRoom()) return false;
    for (let at = 0; at < count;) {
      at = resampler.convert(samples, at, count);
      engine.playback(resampler.output, resampler.count);
    }
    return true;
  }

  #rebuild(): void {
    const engine = this.#engine!;
    engine.reset();
    for (const { name, slot } of TUNABLE_OPTIONS)
      if (name in this.#tuned) engine.tune(slot, this.#tuned[name]!);
  }

  /** Passes over audio that is not to be heard, and returns how many of `count` elements that was. */
  #beginRun(count: number): number {
    const reporter = this.#reporter;
    const listening = !this.#muted && this.#engine !== undefined;
    // A run starts with the first channel, even if the last one stopped between the two.
    const skipped = listening ? reporter.position % reporter.channels : count;
    const passed = Math.floor((skipped + (reporter.position % reporter.channels)) / reporter.channels);
    if (skipped > 0) this.#engine?.pass(passed);
    reporter.position += skipped;
    if (reporter.onStream) this.#streamSilence(passed, listening ? 1 : reporter.audio.length);
    reporter.runStart = reporter.position / reporter.channels;
    // That callback may have muted or closed the detector.
    this.#running = listening && !this.#muted && this.#engine !== undefined;
    return skipped;
  }

  /** Gives the stream silence for what was passed over, as long as at least `fewest` samples of it wait. */
  #streamSilence(passed: number, fewest: number): void {
    this.#silentSamples += passed;
    this.#busy = true;
    while (this.#engine && this.#silentSamples >= fewest) {
      const count = Math.min(this.#silentSamples, this.#reporter.audio.length);
      this.#silentSamples -= count;
      try {
        this.#reporter.tellSilence(count);
      } catch (error) {
        this.#failure ??= { error };
      }
    }
    this.#busy = this.#drainWanted = false;
  }

  #dispatch(): void {
    const reporter = this.#reporter;
    const engine = this.#engine!;
    const { event, audio } = reporter;
    this.#busy = true;
    // A callback that resets or closes the detector stops the run, and with it the events that waited.
    while (this.#running) {
      const kind = engine.poll(event, audio);
      if (kind === EVENT_NONE) break;
      try {
        if (kind === EVENT_STALE) this.#stale = this.#drainWanted = true;
        else reporter.report(kind, engine);
      } catch (error) {
        this.#failure ??= { error };
      }
    }
    this.#busy = false;
  }

  #drain(): void {
    while (this.#running && this.#engine!.drain()) this.#dispatch();
    if (this.#stale && this.#engine) this.#rebuild();
    this.#running = this.#drainWanted = this.#stale = false;
  }

  #rethrow(): never {
    const { error } = this.#failure!;
    this.#failure = undefined;
    throw error;
  }

  #refuse(method: string): never {
    throw new Error(
      this.#engine ? `${method} cannot be called from a callback` : `${method} was called after close`,
    );
  }
}
