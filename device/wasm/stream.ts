import { EVENT_AUDIO, EVENT_NONE } from "../core/events.ts";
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

  match(set: Uint8Array, length: number, lesson: number, changed: boolean): void {
    const machine = this.#entered();
    machine.core.match(this.#address, machine.lend(set, 0, length), length, lesson, Number(changed));
  }

  search(grammar: Uint8Array, length: number, inForce: Uint8Array, rules: number): void {
    const machine = this.#entered();
    const [grammarAt, inForceAt] = [
      machine.lend(grammar, 0, length),
      machine.lend(inForce, 0, rules, length),
    ];
    machine.core.search(this.#address, grammarAt, length, inForceAt, rules);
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
    if (kind === EVENT_AUDIO) machine.read(audioAt, audio);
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
