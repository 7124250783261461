// The frames of a FLAC stream, after RFC 9639. The decoder's own parser drops short last frames, loses all that
// follows a damaged one for half a megabyte, and does not say where a frame belongs.
import type { ByteReader } from "./byte-reader.ts";
import { checksum } from "./checksum.ts";

export interface FrameHeader {
  /** These two are left out where the header leaves them to the stream's. */
  sampleRate?: number;
  bits?: number;
  channels: number;
  /** How many sample frames it holds. */
  frames: number;
  /** It counts sample frames if the blocks vary in size, and otherwise blocks. */
  number: number;
  sizeVaries: boolean;
}

export interface Frame extends FrameHeader {
  bytes: Buffer;
  /** Whether its checksum holds. If not, it may yet be a whole frame with other bytes behind it. */
  sound: boolean;
}

export const MAX_HEADER_BYTES = 16;
/** Twice what 65535 samples of 32 bits in 8 channels take, uncompressed. */
const MAX_FRAME_BYTES = 2 ** 22;
/** Chance makes a header of audio once in some ten megabytes, so no frame holds this many. */
const MAX_FALSE_HEADERS = 3;
const SEARCH_BYTES = 1024;
const RATES = [undefined, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000];
const BITS = [undefined, 8, 12, undefined, 16, 20, 24, 32];
/** For the codes after those of RATES: the bytes that hold the rate, and its unit in Hz. */
const RATE_FIELDS: Record<number, [number, number]> = { 12: [1, 1000], 13: [2, 1], 14: [2, 10] };

const crc8 = checksum(8, 0x07);
const crc16 = checksum(16, 0x8005);

/** What a frame's header says, if the bytes start with one. */
export function frameHeader(bytes: Buffer): FrameHeader | undefined {
  if (bytes[0] !== 0xff || bytes[1] >> 1 !== 0x7c) return undefined;
  const [sizeCode, rateCode, channelCode] = [bytes[2] >> 4, bytes[2] & 15, bytes[3] >> 4];
  if (sizeCode === 0 || rateCode === 15 || channelCode > 10 || bytes[3] & 1) return undefined;
  // The number is coded as UTF-8 codes a character.
  const ones = Math.clz32(~bytes[4] << 24);
  const sizeAt = 4 + Math.max(1, ones);
  const rateAt = sizeAt + (sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0);
  const [rateBytes, rateUnit] = RATE_FIELDS[rateCode] ?? [0, 0];
  const length = rateAt + rateBytes + 1;
  if (ones === 1 || ones > 7 || length > bytes.length || crc8(bytes.subarray(0, length)) !== 0)
    return undefined;
  const usualFrames = sizeCode === 1 ? 192 : (sizeCode < 6 ? 144 : 1) << sizeCode;
  return {
    sampleRate: rateBytes ? bytes.readUIntBE(rateAt, rateBytes) * rateUnit : RATES[rateCode],
    bits: BITS[(bytes[3] >> 1) & 7],
    channels: channelCode < 8 ? channelCode + 1 : 2,
    frames: rateAt > sizeAt ? bytes.readUIntBE(sizeAt, rateAt - sizeAt) + 1 : usualFrames,
    number: bytes
      .subarray(5, sizeAt)
      .reduce((high, byte) => 64 * high + (byte & 63), bytes[4] & (0x7f >> ones)),
    sizeVaries: (bytes[1] & 1) === 1,
  };
}

/** How far ahead the first header at or after `from` is. Without one, that is the end of the input or of the search. */
async function nextHeader(reader: ByteReader, from: number): Promise<number> {
  for (; from < MAX_FRAME_BYTES; from += SEARCH_BYTES) {
    const bytes = await reader.peek(from + SEARCH_BYTES + MAX_HEADER_BYTES);
    const searched = bytes.subarray(0, from + SEARCH_BYTES);
    for (let at = searched.indexOf(0xff, from); at >= 0; at = searched.indexOf(0xff, at + 1))
      if (bytes[at + 1] >> 1 === 0x7c && frameHeader(bytes.subarray(at))) return at;
    if (bytes.length <= from + SEARCH_BYTES) return bytes.length;
  }
  return from;
}

/** A frame does not say how long it is: it ends at the header before which its checksum holds. */
async function soundLength(reader: ByteReader): Promise<number | undefined> {
  for (let passed = 0, end = 0, sum = 0; passed < MAX_FALSE_HEADERS; passed++) {
    const from = end;
    end = await nextHeader(reader, from + 1);
    sum = crc16((await reader.peek(end)).subarray(from), sum);
    if (sum === 0) return end;
  }
  return undefined;
}

/** Everything that starts with a header. What lies between is passed over, and shows as a gap in their numbers. */
export async function* readFrames(reader: ByteReader): AsyncGenerator<Frame> {
  for (let start; (start = await reader.peek(MAX_HEADER_BYTES)).length > 0;) {
    const header = frameHeader(start);
    const length = header && (await soundLength(reader));
    const bytes = await reader.read(length ?? (await nextHeader(reader, 1)));
    if (header) yield { ...header, bytes, sound: length !== undefined };
  }
}
