// The two 4-bit ADPCM codings of WAV files. Each block restarts its predictor, so blocks decode alone.
import { InputError } from "../errors.ts";
import type { Codec } from "./pcm.ts";
import { joinBlocks } from "./stream.ts";

// prettier-ignore
const IMA_STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97,
  107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796,
  876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871,
  5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623,
  27086, 29794, 32767,
];
const IMA_INDEX_CHANGES = [-1, -1, -1, -1, 2, 4, 6, 8];
const IMA_HEADER_BYTES = 4;

/** Microsoft's tables, in 256ths. */
const MS_STEP_GAINS = [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230];
const MS_PREDICTORS = [
  [256, 0],
  [512, -256],
  [0, 0],
  [192, 64],
  [240, 0],
  [460, -208],
  [392, -232],
];
const MS_HEADER_BYTES = 7;
const MS_MIN_STEP = 16;
/** Keeps the step of a damaged block within 32-bit arithmetic. */
const MS_MAX_STEP = 1 << 21;

const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));

function blockCodec(
  blockBytes: number,
  channels: number,
  framesIn: (bytes: number) => number,
  decodeChannel: (block: Buffer, channel: number, frames: Float32Array) => void,
): Codec {
  if (framesIn(blockBytes) === 0)
    throw new InputError(`claims ADPCM blocks of ${blockBytes} bytes, too small for ${channels} channels`);
  return {
    unitBytes: blockBytes,
    framesPerUnit: framesIn(blockBytes),
    decode(bytes) {
      const decoded: Float32Array[] = [];
      for (let at = 0; at < bytes.length; at += blockBytes) {
        const block = bytes.subarray(at, at + blockBytes);
        const frames = new Float32Array(framesIn(block.length) * channels);
        for (let channel = 0; channel < channels && frames.length > 0; channel++)
          decodeChannel(block, channel, frames);
        decoded.push(frames);
      }
      return joinBlocks(Float32Array, decoded);
    },
  };
}

/** After a header for each channel, the channels take turns with four bytes, lower nibble first. */
export function imaAdpcmCodec(blockBytes: number, channels: number): Codec {
  const turnBytes = IMA_HEADER_BYTES * channels;
  const framesIn = (bytes: number): number => Math.max(0, 8 * Math.floor(bytes / turnBytes) - 7);
  return blockCodec(blockBytes, channels, framesIn, (block, channel, frames) => {
    const header = IMA_HEADER_BYTES * channel;
    let sample = block.readInt16LE(header);
    let index = Math.min(block[header + 2], IMA_STEPS.length - 1);
    frames[channel] = sample;
    for (let n = 0, at = channel + channels; at < frames.length; n++, at += channels) {
      const code = (block[((n >> 3) + 1) * turnBytes + header + ((n & 7) >> 1)] >> (4 * (n & 1))) & 15;
      const step = IMA_STEPS[index];
      const change =
        (step >> 3) + (code & 1 ? step >> 2 : 0) + (code & 2 ? step >> 1 : 0) + (code & 4 ? step : 0);
      sample = clamp(code & 8 ? sample - change : sample + change, -32768, 32767);
      index = clamp(index + IMA_INDEX_CHANGES[code & 7], 0, IMA_STEPS.length - 1);
      frames[at] = sample;
    }
  });
}

/** After the headers, whose fields are interleaved, the channels take turns with a nibble, upper first. */
export function msAdpcmCodec(blockBytes: number, channels: number): Codec {
  const headerBytes = MS_HEADER_BYTES * channels;
  const framesIn = (bytes: number): number =>
    bytes < headerBytes ? 0 : 2 + Math.floor((2 * (bytes - headerBytes)) / channels);
  return blockCodec(blockBytes, channels, framesIn, (block, channel, frames) => {
    const [lastWeight, olderWeight] = MS_PREDICTORS[block[channel]] ?? MS_PREDICTORS[0];
    let step = block.readInt16LE(channels + 2 * channel);
    let last = block.readInt16LE(3 * channels + 2 * channel);
    let older = block.readInt16LE(5 * channels + 2 * channel);
    frames[channel] = older;
    frames[channel + channels] = last;
    for (let n = channel; n + 2 * channels < frames.length; n += channels) {
      const code = (block[headerBytes + (n >> 1)] >> (n & 1 ? 0 : 4)) & 15;
      const predicted = (last * lastWeight + older * olderWeight) >> 8;
      older = last;
      last = clamp(predicted + (code < 8 ? code : code - 16) * step, -32768, 32767);
      step = clamp((step * MS_STEP_GAINS[code]) >> 8, MS_MIN_STEP, MS_MAX_STEP);
      frames[n + 2 * channels] = last;
    }
  });
}
