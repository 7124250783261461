// The four bytes that start a frame of MPEG audio, of layer II or III.

const RATES = [44100, 48000, 32000];
/** By the header's version bits: MPEG 2.5, reserved, 2 and 1. */
const RATE_DIVISORS = [4, 0, 2, 1];
/** In kbit/s. The first stands for a free rate, whose frames do not say how long they are. */
const BIT_RATES = {
  layer2: [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  layer3: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  lowRates: [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};
export const HEADER_BYTES = 4;
const RATE_BITS = 0x0c;
const isMono = (lastByte: number): boolean => lastByte >> 6 === 3;
/** For each byte, what stays the same all through a stream. */
const STEADY_PARTS: ((byte: number) => unknown)[] = [
  (byte) => byte,
  (byte) => byte >> 1,
  (byte) => byte & RATE_BITS,
  isMono,
];
const NO_CHECKSUM_BIT = 1;
const LOWEST_BIT_RATE = 0x10;

interface FrameHeader {
  sampleRate: number;
  channels: number;
  /** What the frames of one stream have in common. */
  kind: string;
  samples: number;
  frameBytes: number;
}

/** What a frame's header says, if the bytes are one. */
export function frameHeader(bytes: Buffer): FrameHeader | undefined {
  if (bytes.length < HEADER_BYTES || bytes.readUInt16BE(0) < 0xffe0) return undefined;
  const divisor = RATE_DIVISORS[(bytes[1] >> 3) & 3];
  const layer = 4 - ((bytes[1] >> 1) & 3);
  const rate = RATES[(bytes[2] >> 2) & 3];
  const kilobits = BIT_RATES[divisor > 1 ? "lowRates" : layer === 2 ? "layer2" : "layer3"][bytes[2] >> 4];
  if (!divisor || !rate || (layer !== 2 && layer !== 3) || kilobits === undefined) return undefined;
  const sampleRate = rate / divisor;
  const samples = layer === 3 && divisor > 1 ? 576 : 1152;
  const padding = (bytes[2] >> 1) & 1;
  const frameBytes = kilobits && Math.floor((samples * kilobits * 125) / sampleRate) + padding;
  const channels = isMono(bytes[3]) ? 1 : 2;
  return { sampleRate, channels, kind: `${layer} ${sampleRate} ${channels}`, samples, frameBytes };
}

const agree = (bytes: Buffer, model: Buffer, at: number): boolean =>
  STEADY_PARTS[at](bytes[at]) === STEADY_PARTS[at](model[at]);

/** Whether the bytes start with a header of the model's stream, but for one byte at most. */
export const resembles = (bytes: Buffer, model: Buffer): boolean =>
  bytes.length >= HEADER_BYTES && STEADY_PARTS.filter((_, at) => !agree(bytes, model, at)).length <= 1;

/** A damaged header made anew for a frame of the given length, if some bit rate gives that. */
export function fittedHeader(damaged: Buffer, model: Buffer, frameBytes: number): Buffer | undefined {
  const header = Buffer.from(STEADY_PARTS.map((_, at) => (agree(damaged, model, at) ? damaged : model)[at]));
  for (let third = LOWEST_BIT_RATE; third < 0x100; third++) {
    header[2] = third;
    if (agree(header, model, 2) && frameHeader(header)?.frameBytes === frameBytes) return header;
  }
  return undefined;
}

/** It is as short as can be, so that the next frames find too few bytes in it to borrow, and are silent too. */
export function silentFrame(model: Buffer): Buffer {
  const header = Buffer.of(
    0xff,
    model[1] | NO_CHECKSUM_BIT,
    LOWEST_BIT_RATE | (model[2] & RATE_BITS),
    model[3],
  );
  return Buffer.concat([header], frameHeader(header)!.frameBytes);
}
