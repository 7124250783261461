import { type AudioStream, interleave } from "./stream.ts";

/** Keeps the given channels, in that order. */
export function pickChannels(stream: AudioStream, picks: readonly number[]): AudioStream {
  const { sampleRate, channels } = stream;
  if (picks.length === channels && picks.every((pick, i) => pick === i)) return stream;

  async function* blocks(): AsyncGenerator<Float32Array> {
    for await (const block of stream.blocks) {
      const picked = new Float32Array((block.length / channels) * picks.length);
      for (let from = 0, to = 0; from < block.length; from += channels)
        for (const pick of picks) picked[to++] = block[from + pick];
      yield picked;
    }
  }
  return { sampleRate, channels: picks.length, blocks: blocks() };
}

/**
 * Makes one stereo stream of two mono ones of the same rate. It is as long as the first;
 * if the second ends sooner, silence follows it and `onShort` is told at which frame.
 */
export function pairChannels(
  first: AudioStream,
  second: AudioStream,
  onShort: (frame: number) => void,
): AudioStream {
  async function* blocks(): AsyncGenerator<Float32Array> {
    const others = second.blocks[Symbol.asyncIterator]();
    let pending: Float32Array = new Float32Array(0);
    let frames = 0;
    let ended = false;
    try {
      for await (const block of first.blocks) {
        const other = new Float32Array(block.length);
        for (let filled = 0; filled < other.length && !ended;) {
          const count = Math.min(pending.length, other.length - filled);
          other.set(pending.subarray(0, count), filled);
          pending = pending.subarray(count);
          filled += count;
          frames += count;
          if (count > 0) continue;
          const next = await others.next();
          ended = next.done === true;
          if (next.done) onShort(frames);
          else pending = next.value;
        }
        yield interleave([block, other]);
      }
    } finally {
      await others.return?.();
    }
  }
  return { sampleRate: first.sampleRate, channels: 2, blocks: blocks() };
}
