// Runs the WebAssembly decoders, which share their habits: they print the errors that they also return, may
// repeat one without end, and leave the promise of their memory unhandled when there is none to be had.
import { InputError, causeOf } from "../errors.ts";

export interface Decoded {
  channelData: Float32Array[];
  samplesDecoded: number;
  sampleRate: number;
  errors: unknown[];
}

interface Library {
  ready: Promise<unknown>;
  decodeFrames(frames: Uint8Array[]): Decoded | Promise<Decoded>;
}

/** Each has an instance of its own, which the collector frees. */
export interface Decoder {
  decode(frames: Uint8Array[]): Promise<Decoded>;
}

/** Small, because a few bytes of compressed silence are many samples. */
export const FEED_BYTES = 8192;
/** More complaints in a row than a feed has bytes. */
const MAX_COMPLAINTS = 8 * FEED_BYTES;
const COMPLAINT = /^(@wasm-audio-decoders|mpg123-decoder|libopus)/;
const OUT_OF_MEMORY = /out of memory|\bOOM\b|allocation failed|could not allocate/i;

/** How to fail each call that is under way. */
const calls = new Set<(error: unknown) => void>();
let print = console.error;
let complaints = 0;

function onRejection(reason: unknown): void {
  if (causeOf(reason).startsWith("WebAssembly.")) for (const fail of calls) fail(reason);
  else if (process.listenerCount("unhandledRejection") === 1) throw reason;
}

function onPrint(...parts: unknown[]): void {
  if (!COMPLAINT.test(String(parts[0]))) print(...parts);
  else if (++complaints > MAX_COMPLAINTS) throw new Error("it cannot get past some damage");
}

async function guarded<T>(name: string, call: () => T | Promise<T>): Promise<T> {
  let fail!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (fail = reject));
  if (calls.size === 0) {
    process.on("unhandledRejection", onRejection);
    print = console.error;
    console.error = onPrint;
  }
  calls.add(fail);
  complaints = 0;
  try {
    return await Promise.race([call(), failure]);
  } catch (error) {
    const cause = causeOf(error);
    throw new InputError(
      `the ${name} decoder ${OUT_OF_MEMORY.test(cause) ? "ran out of memory" : `failed: ${cause}`}`,
      { cause: error },
    );
  } finally {
    calls.delete(fail);
    if (calls.size === 0) {
      process.off("unhandledRejection", onRejection);
      console.error = print;
    }
  }
}

/** A library whose first start fails keeps that start's promise, and would wait on it for ever the next time. */
const firstStarts = new Map<string, Promise<unknown>>();

/** Starts a decoder. Whatever goes wrong in it becomes an error about the file in hand. */
export async function startDecoder(name: string, create: () => Promise<Library>): Promise<Decoder> {
  await firstStarts.get(name);
  const start = guarded(name, async () => {
    const library = await create();
    await library.ready;
    return library;
  });
  if (!firstStarts.has(name)) {
    const first = start.then(() => {});
    first.catch(() => {});
    firstStarts.set(name, first);
  }
  const library = await start;
  return { decode: (frames) => guarded(name, () => library.decodeFrames(frames)) };
}
