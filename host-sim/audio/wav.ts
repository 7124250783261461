// The chunks of a RIFF, RIFX or RF64 file, read without seeking so that a pipe serves as well as a file.
import { InputError } from "../errors.ts";
import type { ByteReader } from "./byte-reader.ts";
import { decodeUnits } from "./pcm.ts";
import { type AudioStream, type Warn, truncationWarning } from "./stream.ts";
import { type WavFormat, parseWavFormat } from "./wav-format.ts";

interface WavHeader extends WavFormat {
  /** Infinity when the writer did not know it. */
  dataBytes: number;
  /** The "fact" chunk's count, which tells the padding of a last ADPCM block from audio. */
  frames?: number;
}

const CHUNK_HEADER_BYTES = 8;
/** A format chunk counts its extension in 16 bits. */
const MAX_FORMAT_BYTES = 18 + 0xffff;
/** Far more than cover art or a broadcast header takes. */
const MAX_METADATA_BYTES = 2 ** 28;
/** A year of 32-bit stereo at 192 kHz is under this. */
const MAX_DATA_BYTES = 2 ** 46;
/** Less than this after the data is padding, not lost audio. */
const STRAY_BYTES = 1024;

const startsWithChunk = (bytes: Buffer): boolean =>
  /^([A-Za-z_][\w ]{3}|ID3|TAG)/.test(bytes.toString("latin1"));

/** What writers put when they cannot seek back: all ones, or about 2 GB (arecord, SoX, GStreamer). */
const isPlaceholder = (bytes: number): boolean =>
  bytes === 0xffffffff || (bytes >= 0x7ffe0000 && bytes <= 0x80000000);

async function readHeader(reader: ByteReader): Promise<WavHeader> {
  const cutShort = (): InputError => new InputError("ends inside its WAV header, before any audio");
  const riff = await reader.read(12);
  if (riff.length < 12) throw cutShort();
  const form = riff.toString("latin1", 8);
  if (form !== "WAVE") throw new InputError(`not audio: a RIFF file of kind ${JSON.stringify(form)}`);
  const littleEndian = riff.toString("latin1", 0, 4) !== "RIFX";
  const uint32 = (bytes: Buffer, at: number): number =>
    littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  const riffEnd = reader.position - 4 + uint32(riff, 4);

  let format: WavFormat | undefined;
  let frames: number | undefined;
  let longDataBytes: bigint | undefined;

  async function dataLength(claimed: number): Promise<number> {
    if (claimed === 0xffffffff && longDataBytes !== undefined) {
      if (longDataBytes === 0n || longDataBytes === 2n ** 64n - 1n) return Infinity;
      if (longDataBytes > MAX_DATA_BYTES)
        throw new InputError(`claims an absurd ${longDataBytes} bytes of audio`);
      return Number(longDataBytes);
    }
    if (claimed === 0) {
      const finished = riffEnd > reader.position && riffEnd === reader.size;
      return finished && startsWithChunk(await reader.peek(4)) ? 0 : Infinity;
    }
    if (isPlaceholder(claimed) && riffEnd !== reader.size) return Infinity;
    // Some recorders let the length wrap round at 4 GB.
    const wraps =
      reader.size === undefined ? 0 : Math.max(0, Math.floor((reader.remaining - claimed) / 2 ** 32));
    return claimed + wraps * 2 ** 32;
  }

  for (;;) {
    const header = await reader.read(CHUNK_HEADER_BYTES);
    if (header.length === 0 && format) throw new InputError("its WAV header is followed by no data chunk");
    if (header.length < CHUNK_HEADER_BYTES) throw cutShort();
    const id = header.toString("latin1", 0, 4);
    const size = uint32(header, 4);
    if (id === "data") {
      if (!format) throw new InputError("its WAV header has no format chunk before the data");
      return { ...format, frames, dataBytes: await dataLength(size) };
    }
    if (!/^[ -~]/.test(id)) throw new InputError(`its WAV header is damaged at byte ${reader.position - 8}`);
    if (size > (id === "fmt " ? MAX_FORMAT_BYTES : MAX_METADATA_BYTES))
      throw new InputError(`claims an absurd ${size} bytes for its ${JSON.stringify(id)} chunk`);
    if (size > reader.remaining) throw cutShort();

    const body = await reader.read(Math.min(size, MAX_FORMAT_BYTES));
    if (!(await reader.skip(size - body.length))) throw cutShort();
    if (id === "fmt ") format = parseWavFormat(body, littleEndian);
    else if (id === "fact" && size >= 4) frames = uint32(body, 0);
    else if (id === "ds64" && size >= 16) longDataBytes = body.readBigUInt64LE(8);
    // Not every writer pads a chunk of odd length.
    if (size % 2 === 1 && !/^[A-Za-z]/.test((await reader.peek(1)).toString("latin1"))) await reader.skip(1);
  }
}

async function* readData(reader: ByteReader, header: WavHeader, warn: Warn): AsyncGenerator<Float32Array> {
  const { sampleRate, channels, codec, dataBytes, frames = Infinity } = header;
  const paddedFrames = (dataBytes / codec.unitBytes) * codec.framesPerUnit;
  const endsInLastBlock = frames > paddedFrames - codec.framesPerUnit && frames < paddedFrames;
  const frameLimit = endsInLastBlock ? frames : Infinity;
  const dataEnd = reader.position + dataBytes;

  let framesRead = 0;
  for await (const block of decodeUnits(reader, codec, dataBytes)) {
    const kept = Math.min(block.length / channels, frameLimit - framesRead);
    framesRead += kept;
    yield block.subarray(0, kept * channels);
  }

  if (dataBytes === Infinity) return;
  if (reader.position < dataEnd) return warn(truncationWarning(framesRead, paddedFrames, sampleRate));
  const after = await reader.peek(STRAY_BYTES);
  if (
    after.length === STRAY_BYTES &&
    !startsWithChunk(after.subarray(dataBytes % 2, 5)) &&
    !startsWithChunk(after)
  )
    warn(
      `its header ends the audio at ${(framesRead / sampleRate).toFixed(3)} s, but more bytes follow unread`,
    );
}

export async function openWav(reader: ByteReader, warn: Warn): Promise<AudioStream> {
  const header = await readHeader(reader);
  return { sampleRate: header.sampleRate, channels: header.channels, blocks: readData(reader, header, warn) };
}
