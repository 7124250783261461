// Opus, Vorbis and FLAC in Ogg, through libopus, libvorbis and libFLAC as WebAssembly.
import type { OggVorbisDecoder } from "@wasm-audio-decoders/ogg-vorbis";
import { InputError } from "../errors.ts";
import { STREAM_INFO_BYTES, flacGain, parseStreamInfo, startFlac } from "./flac.ts";
import { FULL_SCALE } from "./stream.ts";
import { type Decoder, startDecoder } from "./wasm-decoder.ts";

export interface Coding {
  sampleRate: number;
  channels: number;
  gain: number;
  /** Which of the decoder's channels each of ours is. */
  order?: number[];
  /** Opus only: the sample frames that positions count but that are not audio. */
  preSkip?: number;
  /** Tells audio from headers and tags, and keeps what `start` needs of those. */
  isAudio(packet: Buffer): boolean;
  /** A decoder that can begin at any packet of audio. */
  start(): Promise<Decoder>;
}

/** Vorbis and Opus put the centre second and the subwoofer last. Channels are numbered as in WAV. */
const SURROUND_ORDERS: Record<number, number[]> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 5, 3, 4],
  7: [0, 2, 1, 6, 5, 3, 4],
  8: [0, 2, 1, 7, 5, 6, 3, 4],
};
const OPUS_RATE = 48000;
const OPUS_HEAD_BYTES = 19;
const VORBIS_HEAD_BYTES = 30;
const FLAC_STREAM_INFO_AT = 17;

const startsWith = (packet: Buffer, magic: string): boolean =>
  packet.toString("latin1", 0, magic.length) === magic;

function opus(head: Buffer): Coding {
  const [channels, preSkip, family] = [head[9], head.readUInt16LE(10), head[18]];
  const [streamCount, coupledStreamCount, ...channelMappingTable] = head.subarray(OPUS_HEAD_BYTES);
  const options = {
    channels,
    preSkip,
    ...(family > 0 && { streamCount, coupledStreamCount, channelMappingTable }),
  };
  return {
    sampleRate: OPUS_RATE,
    channels,
    preSkip,
    // RFC 7845's output gain, in 256ths of a decibel, which the decoder leaves to its caller.
    gain: FULL_SCALE * 10 ** (head.readInt16LE(16) / 256 / 20),
    order: family === 1 ? SURROUND_ORDERS[channels] : undefined,
    isAudio: (packet) => !startsWith(packet, "OpusHead") && !startsWith(packet, "OpusTags"),
    start: () => startDecoder("Opus", async () => new (await import("opus-decoder")).OpusDecoder(options)),
  };
}

type ParsedPages = Parameters<OggVorbisDecoder["decodeOggPages"]>[0];

function vorbis(head: Buffer): Coding {
  let vorbisSetup: Buffer | undefined;
  async function create() {
    const library = new (await import("@wasm-audio-decoders/ogg-vorbis")).OggVorbisDecoder();
    // It takes packets only as parsed pages, of which it reads just these fields.
    const pageOf = (packets: Uint8Array[]) => ({
      data: head,
      codecFrames: packets.map((data) => ({ data, header: { vorbisSetup } })),
    });
    return {
      ready: library.ready,
      decodeFrames: (packets: Uint8Array[]) =>
        library.decodeOggPages([pageOf(packets)] as unknown as ParsedPages),
    };
  }
  return {
    sampleRate: head.readUInt32LE(12),
    channels: head[11],
    gain: FULL_SCALE,
    order: SURROUND_ORDERS[head[11]],
    isAudio(packet) {
      if (startsWith(packet, "\x05vorbis")) vorbisSetup = packet;
      return packet[0] % 2 === 0;
    },
    start() {
      if (!vorbisSetup)
        throw new InputError("its Vorbis header is damaged, and no audio can be read without it");
      return startDecoder("Vorbis", create);
    },
  };
}

function flac(head: Buffer): Coding {
  const { sampleRate, channels, bits } = parseStreamInfo(head.subarray(FLAC_STREAM_INFO_AT));
  return {
    sampleRate,
    channels,
    gain: flacGain(bits),
    isAudio: (packet) => packet[0] === 0xff,
    start: startFlac,
  };
}

/** What the first packet of a stream says, if it is of a kind that is decoded here. */
export function codingOf(head: Buffer): Coding | undefined {
  const is = (magic: string, bytes: number): boolean => head.length >= bytes && startsWith(head, magic);
  if (is("OpusHead", OPUS_HEAD_BYTES)) return opus(head);
  if (is("\x01vorbis", VORBIS_HEAD_BYTES)) return vorbis(head);
  if (is("\x7fFLAC", FLAC_STREAM_INFO_AT + STREAM_INFO_BYTES)) return flac(head);
  return undefined;
}
