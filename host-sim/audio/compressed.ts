// FLAC and MP3, through libFLAC and mpg123 as WebAssembly. The decoders load only when a file needs them.
import { InputError } from "../errors.ts";
import type { ByteReader } from "./byte-reader.ts";
import {
  type AudioStream,
  FULL_SCALE,
  type Warn,
  checkLayout,
  interleave,
  truncationWarning,
} from "./stream.ts";

interface Decoded {
  channelData: Float32Array[];
  samplesDecoded: number;
  sampleRate: number;
  errors: unknown[];
}

/** Small, because a few bytes of compressed silence are many samples. */
const FEED_BYTES = 8192;
const DAMAGE_WARNING = "damaged: some frames could not be decoded, so later times may be early";

/** Both decoders print the errors that they also return. */
function quietly<T>(decode: () => T): T {
  const print = console.error;
  console.error = () => {};
  try {
    return decode();
  } finally {
    console.error = print;
  }
}

const FLAC_STREAM_INFO_BYTES = 34;

async function readFlacMetadata(reader: ByteReader): Promise<Buffer> {
  await reader.skip("fLaC".length);
  const streamInfo = (await reader.peek(4 + FLAC_STREAM_INFO_BYTES)).subarray(4);
  for (let last = false; !last;) {
    const header = await reader.read(4);
    if (
      header.length < 4 ||
      streamInfo.length < FLAC_STREAM_INFO_BYTES ||
      !(await reader.skip(header.readUIntBE(1, 3)))
    )
      throw new InputError("ends inside its FLAC header, before any audio");
    last = header[0] >= 0x80;
  }
  return streamInfo;
}

export async function openFlac(reader: ByteReader, warn: Warn): Promise<AudioStream> {
  const info = await readFlacMetadata(reader);
  const sampleRate = info.readUIntBE(10, 3) >> 4;
  const channels = ((info[12] >> 1) & 7) + 1;
  const bits = ((info.readUInt16BE(12) >> 4) & 31) + 1;
  const framesPromised = info.readUIntBE(13, 5) % 2 ** 36;
  checkLayout(sampleRate, channels);
  // The decoder divides by the largest sample, not by the power of two above it.
  const gain = FULL_SCALE * (1 - 2 ** (1 - bits));

  async function* blocks(): AsyncGenerator<Float32Array> {
    const { FLACDecoder } = await import("@wasm-audio-decoders/flac");
    const decoder = new FLACDecoder();
    await decoder.ready;
    let frames = 0;
    let damaged = false;
    try {
      // The decoder tells FLAC from Ogg by the first four bytes that it is given.
      await decoder.decode(Buffer.from("fLaC"));
      for (let ended = false; !ended;) {
        const bytes = await reader.readUnits(1, FEED_BYTES);
        ended = bytes.length === 0;
        const decoded: Decoded = await quietly(() => (ended ? decoder.flush() : decoder.decode(bytes)));
        damaged ||= decoded.errors.length > 0;
        if (decoded.samplesDecoded === 0) continue;
        if (decoded.channelData.length !== channels)
          throw new InputError("its FLAC frames contradict its header");
        frames += decoded.samplesDecoded;
        yield interleave(decoded.channelData, gain);
      }
    } finally {
      decoder.free();
    }
    if (frames < framesPromised)
      warn(`${truncationWarning(frames, framesPromised, sampleRate)}, or the rest is damaged`);
    else if (damaged) warn(DAMAGE_WARNING);
  }
  return { sampleRate, channels, blocks: blocks() };
}

const MPEG_RATES = [44100, 48000, 32000];
/** By the header's version bits: MPEG 2.5, reserved, 2 and 1. */
const MPEG_RATE_DIVISORS = [4, 0, 2, 1];

/** The layout that a layer II or III frame header gives, if the bytes are one. */
export function mpegLayout(bytes: Buffer): { sampleRate: number; channels: number } | undefined {
  if (bytes.length < 4 || bytes.readUInt16BE(0) < 0xffe0) return undefined;
  const divisor = MPEG_RATE_DIVISORS[(bytes[1] >> 3) & 3];
  const layer = 4 - ((bytes[1] >> 1) & 3);
  const rate = MPEG_RATES[(bytes[2] >> 2) & 3];
  if (!divisor || !rate || (layer !== 2 && layer !== 3) || bytes[2] >> 4 === 15) return undefined;
  return { sampleRate: rate / divisor, channels: bytes[3] >> 6 === 3 ? 1 : 2 };
}

/** The stream's length by the Xing or Info tag that encoders put in the first frame; 0 without one. */
function promisedBytes(firstFrame: Buffer): number {
  const at = firstFrame.toString("latin1").search(/Xing|Info/);
  const hasFramesAndBytes = at >= 0 && at + 16 <= firstFrame.length && (firstFrame[at + 7] & 3) === 3;
  return hasFramesAndBytes ? firstFrame.readUInt32BE(at + 12) : 0;
}

export async function openMp3(reader: ByteReader, warn: Warn): Promise<AudioStream> {
  const firstFrame = await reader.peek(64);
  const { sampleRate, channels } = mpegLayout(firstFrame)!;
  const promisedEnd = reader.position + promisedBytes(firstFrame);

  async function* blocks(): AsyncGenerator<Float32Array> {
    const { MPEGDecoder } = await import("mpg123-decoder");
    const decoder = new MPEGDecoder();
    await decoder.ready;
    let frames = 0;
    let damaged = false;
    try {
      for (;;) {
        const bytes = await reader.readUnits(1, FEED_BYTES);
        if (bytes.length === 0) break;
        const decoded: Decoded = quietly(() => decoder.decode(bytes));
        damaged ||= decoded.errors.length > 0;
        if (decoded.samplesDecoded === 0) continue;
        // Stray bytes can pass for frames of another rate.
        if (decoded.sampleRate !== sampleRate) {
          damaged = true;
          continue;
        }
        frames += decoded.samplesDecoded;
        yield interleave(decoded.channelData.slice(0, channels), FULL_SCALE);
      }
    } finally {
      decoder.free();
    }
    if (frames === 0) throw new InputError("starts like an MP3 file but holds no audio frame");
    if (reader.position < promisedEnd)
      warn(`truncated: it ends at ${(frames / sampleRate).toFixed(3)} s, short of what its header promises`);
    else if (damaged) warn(DAMAGE_WARNING);
  }
  return { sampleRate, channels, blocks: blocks() };
}
