// The one instance of the core's WebAssembly module, whose memory the detectors take turns in. An instance for each
// would reserve gigabytes of addresses, which run out after some hundreds, and a shared heap would leak those that
// are never closed.
import { BINARY } from "./binary.ts";

const PAGE_BYTES = 65536;

type Method = (...args: number[]) => number;
type Methods = Record<
  | "new"
  | "push"
  | "pushFloats"
  | "playback"
  | "playbackRoom"
  | "pass"
  | "drain"
  | "poll"
  | "pollFrame"
  | "tune"
  | "print"
  | "vet"
  | "search"
  | "rouse"
  | "readTake",
  Method
>;
type Numbers = Int16Array | Int32Array | Float32Array | Uint8Array;

export class Machine {
  readonly core: Methods;
  readonly #memory: WebAssembly.Memory;
  readonly #next: WebAssembly.Global;
  /** Where the state of every stream begins, so that the references in it hold whenever it is put back. */
  readonly #stateAt: number;
  /** The home of the state that is in the memory now. */
  #resident: Uint8Array | undefined;
  #bytes: Uint8Array;

  constructor() {
    const binary = Uint8Array.from(atob(BINARY), (character) => character.charCodeAt(0));
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary));
    this.core = exports as Methods;
    this.#memory = exports.memory as WebAssembly.Memory;
    this.#next = exports.next as WebAssembly.Global;
    this.#stateAt = this.#next.value;
    this.#bytes = new Uint8Array(this.#memory.buffer);
  }

  /** Builds a stream. It gives the stream's address, and a home for its state. */
  create(settings: Float32Array): { address: number; state: Uint8Array } {
    this.enter(undefined);
    const settingsAt = this.lend(settings, 0, settings.length);
    this.#next.value = settingsAt + settings.byteLength;
    const address = this.core.new(settingsAt);
    this.#resident = new Uint8Array(this.#next.value - this.#stateAt);
    return { address, state: this.#resident };
  }

  /** Sends the resident state home, and brings in this one. */
  enter(state: Uint8Array | undefined): void {
    if (state === this.#resident) return;
    this.#resident?.set(this.#bytes.subarray(this.#stateAt, this.spareAt));
    if (state) this.#bytes.set(state, this.#stateAt);
    this.#resident = state;
  }

  /** From here on, memory is free for the arrays of one call. */
  get spareAt(): number {
    return this.#stateAt + (this.#resident?.length ?? 0);
  }

  /** Copies `array[from…to)` to the spare memory, after so many bytes of it, and gives its address. */
  lend(array: Numbers, from: number, to: number, usedBytes = 0): number {
    const [at, size] = [this.spareAt + usedBytes, array.BYTES_PER_ELEMENT];
    const lacking = at + (to - from) * size - this.#bytes.length;
    if (lacking > 0) {
      this.#memory.grow(Math.ceil(lacking / PAGE_BYTES));
      this.#bytes = new Uint8Array(this.#memory.buffer);
    }
    this.#bytes.set(new Uint8Array(array.buffer, array.byteOffset + from * size, (to - from) * size), at);
    return at;
  }

  /** Copies whole arrays there, one after another. Those with the widest elements come first. */
  lendAll(...arrays: Numbers[]): number[] {
    let usedBytes = 0;
    return arrays.map((array) =>
      this.lend(array, 0, array.length, (usedBytes += array.byteLength) - array.byteLength),
    );
  }

  /** Fills an array with what lies at an address. */
  read(at: number, array: Numbers): void {
    new Uint8Array(array.buffer, array.byteOffset, array.byteLength).set(
      this.#bytes.subarray(at, at + array.byteLength),
    );
  }
}

let shared: Machine | null | undefined;

/** Null where WebAssembly is missing, or is forbidden as by a page's content security policy. */
export function sharedMachine(): Machine | null {
  try {
    return (shared = shared === undefined ? new Machine() : shared);
  } catch {
    return (shared = null);
  }
}
