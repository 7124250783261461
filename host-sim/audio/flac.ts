// FLAC, through libFLAC as WebAssembly.
import { InputError } from "../errors.ts";
import type { ByteReader } from "./byte-reader.ts";
import { type Frame, MAX_HEADER_BYTES, frameHeader, readFrames } from "./flac-frames.ts";
import { Losses } from "./losses.ts";
import {
  type AudioStream,
  FULL_SCALE,
  type Warn,
  checkLayout,
  interleave,
  truncationWarning,
} from "./stream.ts";
import { type Decoder, startDecoder } from "./wasm-decoder.ts";

export const STREAM_INFO_BYTES = 34;
const BLOCK_HEADER_BYTES = 4;
const LAST_BLOCK_FLAG = 0x80;
const MAX_BLOCK_TYPE = 6;

interface StreamInfo {
  sampleRate: number;
  channels: number;
  bits: number;
  blockFrames: number;
  framesPromised: number;
}

export const parseStreamInfo = (info: Buffer): StreamInfo => ({
  sampleRate: info.readUIntBE(10, 3) >> 4,
  channels: ((info[12] >> 1) & 7) + 1,
  bits: ((info.readUInt16BE(12) >> 4) & 31) + 1,
  blockFrames: info.readUInt16BE(2),
  framesPromised: info.readUIntBE(13, 5) % 2 ** 36,
});

/** The decoder divides by the largest sample, not by the power of two above it. */
export const flacGain = (bits: number): number => FULL_SCALE * (1 - 2 ** (1 - bits));

export const startFlac = (): Promise<Decoder> =>
  startDecoder("FLAC", async () => new (await import("@wasm-audio-decoders/flac")).FLACDecoder());

const cutShort = (): InputError => new InputError("ends inside its FLAC header, before any audio");

/**
 * Skips the blocks of metadata, and says whether they led to the audio. They have no checksum, so a length is
 * believed only if what it promises follows.
 */
async function skipMetadata(reader: ByteReader): Promise<boolean> {
  for (let last = false; !last;) {
    const header = await reader.peek(BLOCK_HEADER_BYTES);
    if (header.length < BLOCK_HEADER_BYTES || header[0] % LAST_BLOCK_FLAG > MAX_BLOCK_TYPE) return false;
    last = header[0] >= LAST_BLOCK_FLAG;
    const length = BLOCK_HEADER_BYTES + header.readUIntBE(1, 3);
    const ahead = await reader.peek(length + MAX_HEADER_BYTES);
    const next = ahead.subarray(length);
    const follows = last
      ? ahead.length === length || frameHeader(next)
      : next[0] % LAST_BLOCK_FLAG <= MAX_BLOCK_TYPE;
    if (!follows) return false;
    await reader.skip(length);
  }
  return true;
}

/** Gives a frame's channels, if it can be decoded. */
function frameDecoder(): (frame: Frame) => Promise<Float32Array[] | undefined> {
  let decoder: Decoder | undefined;
  return async function decode(frame): Promise<Float32Array[] | undefined> {
    const fresh = decoder === undefined;
    decoder ??= await startFlac();
    const { channelData, samplesDecoded, errors } = await decoder.decode([frame.bytes]);
    const whole = errors.length === 0 && samplesDecoded === frame.frames;
    // The decoder keeps any bytes that it did not use, and stumbles over them at the next frame.
    if (!whole || !frame.sound) decoder = undefined;
    if (whole) return channelData;
    return frame.sound && !fresh ? decode(frame) : undefined;
  };
}

export async function openFlac(reader: ByteReader, warn: Warn): Promise<AudioStream> {
  await reader.skip("fLaC".length);
  const infoBytes = (await reader.peek(BLOCK_HEADER_BYTES + STREAM_INFO_BYTES)).subarray(BLOCK_HEADER_BYTES);
  if (infoBytes.length < STREAM_INFO_BYTES) throw cutShort();
  const info = parseStreamInfo(infoBytes);
  const metadataSound = await skipMetadata(reader);
  const audioAt = reader.position;

  const decode = frameDecoder();
  const all = readFrames(reader);
  async function nextReadable(): Promise<(Frame & { channelData: Float32Array[] }) | undefined> {
    for (let next; !(next = await all.next()).done;) {
      const channelData = await decode(next.value);
      if (channelData) return { ...next.value, channelData };
    }
    return undefined;
  }
  const first = await nextReadable();
  if (!first && !metadataSound) throw cutShort();

  // A frame has a checksum, so its word counts for more than the stream header's.
  const { sampleRate = info.sampleRate, channels, bits = info.bits } = first ?? info;
  checkLayout(sampleRate, channels);
  const losses = new Losses(sampleRate, channels);
  if (!metadataSound || sampleRate !== info.sampleRate || channels !== info.channels || bits !== info.bits)
    losses.noteDamage();
  const blockFrames = first?.number === 0 ? first.frames : Math.max(info.blockFrames, first?.frames ?? 0);

  async function* blocks(): AsyncGenerator<Float32Array> {
    let frames = 0;
    /** Where the last frame ended: in the input, and by the stream's own count of sample frames. */
    let [endByte, endPosition] = [audioAt, 0];
    for (let frame = first; frame; frame = await nextReadable()) {
      if (frame.channels !== channels || (frame.sampleRate ?? sampleRate) !== sampleRate)
        throw new InputError("its FLAC frames contradict its header");
      const position = frame.number * (frame.sizeVaries ? 1 : blockFrames);
      const adjoins = reader.position - frame.bytes.length === endByte;
      // A stream that was cut from a longer one keeps that one's numbers.
      const opens = frame === first && adjoins && metadataSound;
      if (position > endPosition && !opens) frames += yield* losses.fill(frames, position - endPosition);
      else if (!adjoins && position < endPosition) losses.noteUnknownLoss();
      yield interleave(frame.channelData, flacGain(frame.bits ?? bits));
      frames += frame.frames;
      [endByte, endPosition] = [reader.position, position + frame.frames];
    }
    const missing = info.framesPromised - frames;
    if (missing > 0 && missing <= blockFrames) frames += yield* losses.fill(frames, missing);
    else if (info.framesPromised === 0 && reader.position > endByte) losses.noteDamage();
    losses.report(warn);
    if (frames < info.framesPromised)
      warn(`${truncationWarning(frames, info.framesPromised, sampleRate)}, or the rest is damaged`);
  }
  return { sampleRate, channels, blocks: blocks() };
}
