import { EVENT_AUDIO, EVENT_NONE, EVENT_STREAM } from "../core/events.ts";
import type { Machine } from "./machine.ts";

/** The core stops at every event, and what it had not read is copied in again. So it gets this much at a time. */
const PIECE_ELEMENTS = 2048;

/** The twin of core/stream.ts that runs as WebAssembly. */
export class CompiledStream {
  readonly #machine: Machine;
  readonly #address: number;
  readonly #state: Uint8Array;

  constructor(machine: Machine, settings: Float32Array) {
    this.#machine = machine;
    ({ address: this.#address, state: this.#state } = machine.create(settings));
  }

  push(samples: Int16Array, from: number, to: number): number {
    return this.#read("push", samples, from, to);
  }

  pushFloats(samples: Float32Array, from: number, to: number): number {
    return this.#read("pushFloats", samples, from, to);
  }

  playback(samples: Int16Array, count: number): boolean {
    const machine = this.#entered();
    return machine.core.playback(this.#address, machine.lend(samples, 0, count), count) !== 0;
  }

  playbackRoom(): number {
    return this.#entered().core.playbackRoom(this.#address);
  }

  pass(count: number): void {
    this.#entered().core.pass(this.#address, count);
  }

  drain(): boolean {
    return this.#entered().core.drain(this.#address) !== 0;
  }

  poll(event: Float32Array, audio: Int16Array): number {
    return this.#take("poll", event, audio);
  }

  pollFrame(event: Float32Array, audio: Int16Array): number {
    return this.#take("pollFrame", event, audio);
  }

  tune(slot: number, value: number): void {
    this.#entered().core.tune(this.#address, slot, value);
  }

  search(
    grammar: Uint8Array,
    grammarLength: number,
    inForce: Uint8Array,
    rules: number,
    prints: Uint8Array,
    printsLength: number,
    states: Int32Array,
    stateCount: number,
  ): void {
    const machine = this.#entered();
    const [statesAt, grammarAt, inForceAt, printsAt] = machine.lendAll(states, grammar, inForce, prints);
    machine.core.search(
      this.#address,
      grammarAt,
      grammarLength,
      inForceAt,
      rules,
      printsAt,
      printsLength,
      statesAt,
      stateCount,
    );
    machine.read(statesAt, states);
  }

  print(take: Uint8Array, print: Uint8Array): void {
    const machine = this.#entered();
    const [takeAt, printAt] = machine.lendAll(take, print);
    machine.core.print(this.#address, takeAt, printAt);
    machine.read(printAt, print);
  }

  vet(
    print: Uint8Array,
    lesson: number,
    prints: Uint8Array,
    length: number,
    states: Int32Array,
    stateCount: number,
    event: Float32Array,
  ): void {
    const machine = this.#entered();
    const [statesAt, eventAt, printAt, printsAt] = machine.lendAll(states, event, print, prints);
    machine.core.vet(this.#address, printAt, lesson, printsAt, length, statesAt, stateCount, eventAt);
    machine.read(printAt, print);
    machine.read(eventAt, event);
  }

  rouse(expectant: boolean): void {
    this.#entered().core.rouse(this.#address, Number(expectant));
  }

  readTake(take: Uint8Array): void {
    const machine = this.#entered();
    const at = machine.lend(take, 0, take.length);
    machine.core.readTake(this.#address, at);
    machine.read(at, take);
  }

  #entered(): Machine {
    this.#machine.enter(this.#state);
    return this.#machine;
  }

  #take(method: "poll" | "pollFrame", event: Float32Array, audio: Int16Array): number {
    const machine = this.#entered();
    const eventAt = machine.spareAt;
    const audioAt = eventAt + event.byteLength;
    const kind = machine.core[method](this.#address, eventAt, audioAt);
    if (kind !== EVENT_NONE) machine.read(eventAt, event);
    if (kind === EVENT_AUDIO || kind === EVENT_STREAM) machine.read(audioAt, audio);
    return kind;
  }

  #read(method: "push" | "pushFloats", samples: Int16Array | Float32Array, from: number, to: number): number {
    const machine = this.#entered();
    let at = from;
    do {
      const count = Math.min(to - at, PIECE_ELEMENTS);
      const reached = machine.core[method](this.#address, machine.lend(samples, at, at + count), 0, count);
      if (reached < 0) return ~(at + ~reached);
      if (reached < count) return at + reached;
      at += count;
    } while (at < to);
    return at;
  }
}
