// MPEG audio of layers II and III, through mpg123 as WebAssembly.
import { InputError } from "../errors.ts";
import type { ByteReader } from "./byte-reader.ts";
import { Losses } from "./losses.ts";
import { type Frame, readFrames } from "./mp3-frames.ts";
import { frameHeader } from "./mp3-header.ts";
import { type AudioStream, FULL_SCALE, type Warn, interleave } from "./stream.ts";
import { FEED_BYTES, startDecoder } from "./wasm-decoder.ts";

/** The stream's length by the Xing or Info tag that encoders put in the first frame; 0 without one. */
function promisedBytes(firstFrame: Buffer): number {
  const at = firstFrame.toString("latin1").search(/Xing|Info/);
  const hasFramesAndBytes = at >= 0 && at + 16 <= firstFrame.length && (firstFrame[at + 7] & 3) === 3;
  return hasFramesAndBytes ? firstFrame.readUInt32BE(at + 12) : 0;
}

/** At a free bit rate, only the decoder can tell where frames end. */
async function* unframed(reader: ByteReader): AsyncGenerator<Frame> {
  for (let bytes; (bytes = await reader.readUnits(1, FEED_BYTES)).length > 0;)
    yield { bytes, state: "sound" };
}

/** `model` is a sound header of the stream. */
export async function openMp3(reader: ByteReader, model: Buffer, warn: Warn): Promise<AudioStream> {
  const { sampleRate, channels, frameBytes, samples } = frameHeader(model)!;
  const promisedEnd = reader.position + promisedBytes(await reader.peek(64));

  async function* blocks(): AsyncGenerator<Float32Array> {
    const decoder = await startDecoder("MP3", async () => new (await import("mpg123-decoder")).MPEGDecoder());
    const losses = new Losses(sampleRate, channels);
    let frames = 0;
    for await (const { bytes, state } of frameBytes ? readFrames(reader, model) : unframed(reader)) {
      if (state !== "sound") losses.noteDamage();
      if (state === "lost") losses.noteGap(frames, samples);
      const decoded = await decoder.decode([bytes]);
      // Stray bytes can pass for frames of another rate.
      const foreign = decoded.samplesDecoded > 0 && decoded.sampleRate !== sampleRate;
      if (state === "lost" || foreign || decoded.errors.length > 0) losses.noteUnknownLoss();
      if (decoded.samplesDecoded === 0 || foreign) continue;
      frames += decoded.samplesDecoded;
      yield interleave(decoded.channelData.slice(0, channels), FULL_SCALE);
    }
    if (frames === 0) throw new InputError("starts like an MP3 file but holds no audio frame");
    losses.report(warn);
    if (reader.position < promisedEnd)
      warn(`truncated: it ends at ${(frames / sampleRate).toFixed(3)} s, short of what its header promises`);
  }
  return { sampleRate, channels, blocks: blocks() };
}
