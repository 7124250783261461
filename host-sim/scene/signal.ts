// Mono sound that is worked out a block at a time, when that is read, so that its length costs no memory.
import type { Work } from "./work.ts";

export interface Signal {
  length: number;
  /** Gives a new array. Before the start and after the end there are zeros. */
  read(from: number, count: number): Float32Array;
}

/** A signal that is stored. */
export interface Track extends Signal {
  write(at: number, samples: Float32Array): void;
}

/** Makes a silent track. */
export type NewTrack = (length: number) => Track;

/** Several times the longest response of a space, which filtering reads again with each block. */
export const BLOCK_SAMPLES = 2 ** 18;

/** `part` is asked only for what lies within the length. */
export const signalOf = (length: number, part: Signal["read"]): Signal => ({
  length,
  read(from, count) {
    const [start, end] = [Math.max(from, 0), Math.min(from + count, length)];
    if (end - start === count && count > 0) return part(from, count);
    const padded = new Float32Array(count);
    if (end > start) padded.set(part(start, end - start), start - from);
    return padded;
  },
});

export const inMemory = (samples: Float32Array): Track => ({
  ...signalOf(samples.length, (from, count) => samples.slice(from, from + count)),
  write: (at, block) => samples.set(block, at),
});

/** `length` samples, starting at `from`. */
export const excerpt = (signal: Signal, from: number, length: number): Signal =>
  signalOf(length, (at, count) => signal.read(from + at, count));

/** `shape` gets each sample and its index. */
export const shaped = (signal: Signal, shape: (value: number, at: number) => number): Signal =>
  signalOf(signal.length, (from, count) => {
    const block = signal.read(from, count);
    for (let i = 0; i < count; i++) block[i] = shape(block[i], from + i);
    return block;
  });

export interface Part {
  signal: Signal;
  at?: number;
  gain?: number;
}

export const mixed = (length: number, parts: readonly Part[]): Signal =>
  signalOf(length, (from, count) => {
    const block = new Float32Array(count);
    for (const { signal, at = 0, gain = 1 } of parts) {
      const [start, end] = [Math.max(from, at), Math.min(from + count, at + signal.length)];
      if (end <= start) continue;
      const samples = signal.read(start - at, end - start);
      for (let i = 0; i < samples.length; i++) block[start - from + i] += gain * samples[i];
    }
    return block;
  });

export const scaled = (signal: Signal, gain: number): Signal => mixed(signal.length, [{ signal, gain }]);

/** One after another. */
export function joined(signals: readonly Signal[]): Signal {
  let length = 0;
  const parts = signals.map((signal) => ({ signal, at: (length += signal.length) - signal.length }));
  return mixed(length, parts);
}

/** Goes through signals of one length in step. */
export function* forEachBlock(
  signals: readonly Signal[],
  visit: (blocks: Float32Array[], at: number) => void,
): Work<void> {
  const { length } = signals[0];
  for (let at = 0; at < length; at += BLOCK_SAMPLES) {
    visit(
      signals.map((signal) => signal.read(at, Math.min(BLOCK_SAMPLES, length - at))),
      at,
    );
    yield;
  }
}

/** Writes a signal to a track, which it may be made from. `filter` gets the blocks in order, so it may keep state. */
export function* store(signal: Signal, track: Track, filter = (block: Float32Array) => block): Work<Track> {
  yield* forEachBlock([signal], ([block], at) => track.write(at, filter(block)));
  return track;
}

/** The sum of the products of two signals' samples, or of one's squares. */
export function* dot(...signals: [Signal] | [Signal, Signal]): Work<number> {
  let sum = 0;
  yield* forEachBlock(signals, ([one, other = one]) => {
    let part = 0;
    for (let i = 0; i < one.length; i++) part += one[i] * other[i];
    sum += part;
  });
  return sum;
}

/** The furthest that any sample is from `centre`. */
export function* peakOf(signal: Signal, centre = 0): Work<number> {
  let peak = 0;
  yield* forEachBlock([signal], ([block]) => {
    let most = peak;
    for (let i = 0; i < block.length; i++) most = Math.max(most, Math.abs(block[i] - centre));
    peak = most;
  });
  return peak;
}
