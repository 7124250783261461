import { createRequire } from "node:module";
import type * as SampleRate from "@alexanderolsen/libsamplerate-js";
import type { AudioStream } from "./stream.ts";

/** The library is CommonJS, which Node and tsx import in different shapes. */
const require = createRequire(import.meta.url);

/** Within the library's fixed buffers at the steepest ratio and the most channels. */
const FEED_SAMPLES = 16384;

/**
 * Converts a stream's rate with libsamplerate's medium sinc filter, with no shift in time.
 * `frameCount`, asked at the end, overrides the length that the ratio gives.
 */
export function resample(stream: AudioStream, sampleRate: number, frameCount?: () => number): AudioStream {
  if (stream.sampleRate === sampleRate) return stream;
  const { channels } = stream;
  const feed = FEED_SAMPLES - (FEED_SAMPLES % channels);

  async function* blocks(): AsyncGenerator<Float32Array> {
    const { create, ConverterType }: typeof SampleRate = require("@alexanderolsen/libsamplerate-js");
    const converter = await create(channels, stream.sampleRate, sampleRate, {
      converterType: ConverterType.SRC_SINC_MEDIUM_QUALITY,
    });
    let framesIn = 0;
    let framesOut = 0;
    try {
      for await (const block of stream.blocks) {
        framesIn += block.length / channels;
        for (let at = 0; at < block.length; at += feed) {
          const converted = converter.full(block.subarray(at, at + feed));
          framesOut += converted.length / channels;
          yield converted;
        }
      }
      // Silence pushes out what the filter still holds.
      const total = frameCount?.() ?? Math.round((framesIn * sampleRate) / stream.sampleRate);
      while (framesOut < total) {
        const tail = converter.full(new Float32Array(feed)).subarray(0, (total - framesOut) * channels);
        framesOut += tail.length / channels;
        yield tail;
      }
    } finally {
      converter.destroy();
    }
  }
  return { sampleRate, channels, blocks: blocks() };
}
