// Tells a recording's format from its first bytes, never from its name.
import { InputError } from "../errors.ts";
import type { ByteReader } from "./byte-reader.ts";
import { openFlac } from "./flac.ts";
import { foreignFormat } from "./foreign.ts";
import { findStream } from "./mp3-frames.ts";
import { openMp3 } from "./mp3.ts";
import { openOgg } from "./ogg.ts";
import { RAW_ENCODINGS, type RawEncoding, decodeUnits, pcmCodec } from "./pcm.ts";
import { type AudioStream, type Warn, checkLayout } from "./stream.ts";
import { openWav } from "./wav.ts";

/** What a header would have said. */
export interface RawFormat {
  encoding: RawEncoding;
  sampleRate: number;
  channels: number;
}

const SIGNATURE_BYTES = 12;
const ID3_HEADER_BYTES = 10;
/** How far to look for the first MP3 frame past a tag that is longer than it says. */
const ID3_SLACK_BYTES = 4096;

async function skipId3Tags(reader: ByteReader): Promise<void> {
  for (;;) {
    const header = await reader.peek(ID3_HEADER_BYTES);
    if (header.length < ID3_HEADER_BYTES || header.toString("latin1", 0, 3) !== "ID3") return;
    const size = header.subarray(6).reduce((total, byte) => total * 128 + (byte & 127), 0);
    const footerBytes = header[5] & 0x10 ? ID3_HEADER_BYTES : 0;
    if (!(await reader.skip(ID3_HEADER_BYTES + size + footerBytes)))
      throw new InputError("ends inside its ID3 tag, before any audio");
    const padding = (await reader.peek(ID3_SLACK_BYTES)).findIndex((byte) => byte !== 0);
    await reader.skip(padding);
  }
}

function refusal(signature: string): InputError {
  if (signature === "") return new InputError("is empty");
  if (/^(\xef\xbb\xbf)?[\t\n\r -~]+$/.test(signature)) return new InputError("is text, not audio");
  return new InputError("not audio in a known format; for samples with no header, give --raw");
}

async function* readRaw(reader: ByteReader, format: RawFormat, warn: Warn): AsyncGenerator<Float32Array> {
  const codec = pcmCodec(RAW_ENCODINGS[format.encoding], format.channels);
  yield* decodeUnits(reader, codec);
  if (reader.position % codec.unitBytes !== 0) warn("truncated: it ends in the middle of a sample frame");
}

/**
 * Reads the header now, and the samples as the stream's blocks are asked for.
 * A format that needs ffmpeg throws a ForeignFormat.
 */
export async function decodeAudio(reader: ByteReader, warn: Warn, raw?: RawFormat): Promise<AudioStream> {
  if (raw) {
    checkLayout(raw.sampleRate, raw.channels);
    if (/^RIFF....WAVE/s.test((await reader.peek(SIGNATURE_BYTES)).toString("latin1")))
      throw new InputError("has a WAV header; leave out --raw");
    return { sampleRate: raw.sampleRate, channels: raw.channels, blocks: readRaw(reader, raw, warn) };
  }
  await skipId3Tags(reader);
  const signature = (await reader.peek(SIGNATURE_BYTES)).toString("latin1");
  const foreign = foreignFormat(signature);
  if (foreign) throw foreign;
  if (/^(RIFF|RIFX|RF64|BW64)/.test(signature)) return openWav(reader, warn);
  if (signature.startsWith("fLaC")) return openFlac(reader, warn);
  if (signature.startsWith("OggS")) return openOgg(reader, warn);
  const mp3Header = await findStream(reader);
  if (mp3Header) return openMp3(reader, mp3Header, warn);
  throw foreignFormat(signature, true) ?? refusal(signature);
}
