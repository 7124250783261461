import { InputError } from "../errors.ts";

/** Decoded audio, read once from front to back. */
export interface AudioStream {
  sampleRate: number;
  channels: number;
  /** Whole sample frames, interleaved, on the 16-bit scale (±32768) but not yet rounded or clipped. */
  blocks: AsyncIterable<Float32Array>;
}

/** Receives what is wrong with a file that still gives a result. */
export type Warn = (message: string) => void;

export const FULL_SCALE = 32768;
/** Silence that was dithered to 16 bits spans this much. */
export const DITHER_RANGE = 2;
export const MIN_SAMPLE_RATE = 8000;
export const MAX_SAMPLE_RATE = 192000;
export const MAX_CHANNELS = 64;

/** Refuses a rate or channel count that no recording of speech has. */
export function checkLayout(sampleRate: number, channels: number): void {
  if (!(channels >= 1 && channels <= MAX_CHANNELS))
    throw new InputError(`claims ${channels} channels; 1 to ${MAX_CHANNELS} are supported`);
  if (!(sampleRate >= MIN_SAMPLE_RATE && sampleRate <= MAX_SAMPLE_RATE))
    throw new InputError(
      `claims a sample rate of ${sampleRate} Hz; ${MIN_SAMPLE_RATE} to ${MAX_SAMPLE_RATE} Hz are supported`,
    );
}

export function truncationWarning(framesFound: number, framesPromised: number, sampleRate: number): string {
  const [found, promised] = [framesFound, framesPromised].map((frames) => (frames / sampleRate).toFixed(3));
  return `truncated: it holds ${found} s of the ${promised} s that its header promises`;
}

/** Rounds and clips to 16 bits. */
export function toInt16(samples: Float32Array): Int16Array {
  const rounded = new Int16Array(samples.length);
  for (let i = 0; i < samples.length; i++)
    rounded[i] = Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.floor(samples[i] + 0.5)));
  return rounded;
}

/** Joins channels of equal length into sample frames. */
export function interleave(channels: readonly ArrayLike<number>[], gain = 1): Float32Array {
  const count = channels.length;
  const frames = new Float32Array(count * channels[0].length);
  channels.forEach((samples, channel) => {
    for (let i = 0; i < samples.length; i++) frames[i * count + channel] = samples[i] * gain;
  });
  return frames;
}

/** One channel of interleaved samples. */
export function channelOf(frames: ArrayLike<number>, channels: number, channel: number): Float32Array {
  const samples = new Float32Array(frames.length / channels);
  for (let i = 0; i < samples.length; i++) samples[i] = frames[i * channels + channel];
  return samples;
}

/** Joins blocks into one array of the given kind. */
export function joinBlocks<T extends Int16Array | Float32Array>(
  Kind: new (length: number) => T,
  blocks: readonly ArrayLike<number>[],
): T {
  const joined = new Kind(blocks.reduce((total, block) => total + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    joined.set(block, at);
    at += block.length;
  }
  return joined;
}
