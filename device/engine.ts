import { checksum } from "./core/recognise/checksum.ts";
import { resample, resamplingReach } from "./core/dsp/resample.ts";
import { EVENT_FRAME, EVENT_NONE, EVENT_STREAM } from "./core/events.ts";
import { Stream } from "./core/stream.ts";
import { sharedMachine } from "./wasm/machine.ts";
import { CompiledStream } from "./wasm/stream.ts";

/** What xs/voxedge-engine.c keeps on a 32-bit board beside the stream and the settings: two words, and two for each of 6 pieces. */
const ENGINE_BYTES = 56;
/** Detectors that take turns in WebAssembly copy their state, which for a larger one costs more than it gains. */
const LARGEST_COMPILED_BYTES = 256 * 1024;

/** The build step adds this to the stream's class. */
interface Measured {
  $bytes(settings: Float32Array): number;
}

function streamFor(settings: Float32Array, inspected: boolean): Stream | CompiledStream {
  const machine = inspected ? null : sharedMachine();
  const compiled = machine && Engine.memoryFor(settings) <= LARGEST_COMPILED_BYTES;
  return compiled ? new CompiledStream(machine, settings) : new Stream(settings);
}

/** The core as WebAssembly or JavaScript. On the board, a class with the same members calls the generated C instead. */
export class Engine {
  stream: Stream | CompiledStream;
  readonly #settings: Float32Array;
  #closed = false;

  /** One that is `inspected` is JavaScript, whose fields can be read. */
  constructor(settings: Float32Array, inspected = false) {
    this.#settings = settings;
    this.stream = streamFor(settings, inspected);
  }

  /** The bytes that an engine with these settings takes on a 32-bit board. */
  static memoryFor(settings: Float32Array): number {
    return ENGINE_BYTES + settings.byteLength + (Stream as unknown as Measured).$bytes(settings);
  }

  push(samples: Int16Array, from: number, to: number): number {
    return this.stream.push(samples, from, to);
  }

  pushFloats(samples: Float32Array, from: number, to: number): number {
    return this.stream.pushFloats(samples, from, to);
  }

  playback(samples: Int16Array, count: number): boolean {
    return this.stream.playback(samples, count);
  }

  playbackRoom(): number {
    return this.stream.playbackRoom();
  }

  pass(count: number): void {
    this.stream.pass(count);
  }

  drain(): boolean {
    return this.stream.drain();
  }

  poll(event: Float32Array, audio: Int16Array): number {
    return this.stream.poll(event, audio);
  }

  /**
   * Polls the frames, and whole frames of audio, that are next. It calls `onAudio` or `onStream` on `receiver` with
   * the audio, and `tellFrame` with `newestSample`. On the board, a loop in script is too slow for the ninety of a flush.
   */
  deliver(
    event: Float32Array,
    audio: Int16Array,
    onAudio: ((samples: Int16Array) => void) | undefined,
    onStream: ((samples: Int16Array) => void) | undefined,
    receiver: object,
    tellFrame: ((newestSample: number) => void) | undefined,
    newestSample: number,
  ): void {
    while (!this.#closed) {
      const kind = this.stream.pollFrame(event, audio);
      if (kind === EVENT_NONE) return;
      if (kind === EVENT_FRAME) tellFrame!(newestSample);
      else (kind === EVENT_STREAM ? onStream : onAudio)!.call(receiver, audio);
    }
  }

  tune(slot: number, value: number): void {
    this.stream.tune(slot, Math.fround(value));
  }

  search(grammar: Uint8Array, inForce: Uint8Array, prints: Uint8Array, states: Int32Array): void {
    this.stream.search(
      grammar,
      grammar.length,
      inForce,
      inForce.length,
      prints,
      prints.length,
      states,
      states.length,
    );
  }

  print(take: Uint8Array, print: Uint8Array): void {
    this.stream.print(take, print);
  }

  vet(print: Uint8Array, lesson: number, prints: Uint8Array, states: Int32Array, event: Float32Array): void {
    this.stream.vet(print, lesson, prints, prints.length, states, states.length, event);
  }

  rouse(expectant: boolean): void {
    this.stream.rouse(expectant);
  }

  readTake(take: Uint8Array): void {
    this.stream.readTake(take);
  }

  /** What was tuned is lost. */
  reset(): void {
    this.stream = streamFor(this.#settings, this.stream instanceof Stream);
  }

  /** The CRC-32 of the first `length` bytes, as a signed number. */
  static checksum(bytes: Uint8Array, length: number): number {
    return checksum(bytes, length);
  }

  /** As the core's function of this name. */
  static resample(
    input: Int16Array,
    length: number,
    place: number,
    fromRate: number,
    toRate: number,
    output: Int16Array,
    room: number,
  ): number {
    return resample(input, length, place, fromRate, toRate, output, room);
  }

  /** As `resamplingReach`. */
  static reach(fromRate: number, toRate: number): number {
    return resamplingReach(fromRate, toRate);
  }

  /** The collector frees this engine's memory. */
  close(): void {
    this.#closed = true;
  }
}
