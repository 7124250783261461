// Reads what examples/record sends: a head, and then blocks. docs/testing.md describes the bytes.
import { SAMPLE_RATES } from "../../device/option-table.ts";
import { ByteReader } from "./byte-reader.ts";
import { InputError } from "../errors.ts";

const MAGIC = 0x31525856;
const MOST_BLOCK_FRAMES = 4096;
/** The connection itself would not outlast a longer one. */
const LONGEST_GAP_SECONDS = 60;

/** In seconds of the recording. */
export interface Gap {
  start: number;
  end: number;
  cause: "network" | "overrun";
}

export interface BoardStream {
  sampleRate: number;
  microphones: number;
  playback: boolean;
  /** Interleaved, with the playback last. What the network dropped is silence, so that times stay the board's. */
  blocks: AsyncIterable<Int16Array>;
}

export async function readBoardStream(
  bytes: AsyncIterable<Buffer>,
  onGap: (gap: Gap) => void,
): Promise<BoardStream> {
  const reader = new ByteReader(bytes);
  async function whole(count: number): Promise<ArrayBuffer | undefined> {
    const part = await reader.read(count);
    return part.length === count ? Uint8Array.from(part).buffer : undefined;
  }

  const [magic, sampleRate, microphones, playback] = new Uint32Array(
    (await whole(16)) ?? new ArrayBuffer(16),
  );
  if (magic !== MAGIC || !SAMPLE_RATES.includes(sampleRate) || ![1, 2].includes(microphones) || playback > 1)
    throw new InputError("what connected is not a board that runs examples/record");
  const channels = microphones + playback;

  async function* blocks(): AsyncGenerator<Int16Array> {
    let position = 0;
    for (let head; (head = await whole(12));) {
      const [frames, dropped, overrun] = new Uint32Array(head);
      if (frames > MOST_BLOCK_FRAMES || dropped > LONGEST_GAP_SECONDS * sampleRate)
        throw new InputError(
          `the board's stream is damaged at ${position / sampleRate} s; what came before is saved`,
        );
      const body = await whole(2 * frames * channels);
      if (!body) return;
      if (dropped)
        onGap({ start: position / sampleRate, end: (position + dropped) / sampleRate, cause: "network" });
      position += dropped;
      if (overrun) onGap({ start: position / sampleRate, end: position / sampleRate, cause: "overrun" });
      position += frames;
      const samples = new Int16Array(body);
      yield new Int16Array(dropped * channels);
      yield samples.map((_, at) => {
        const [frame, channel] = [Math.floor(at / channels), at % channels];
        return samples[channel < microphones ? frame * microphones + channel : frames * microphones + frame];
      });
    }
  }
  return { sampleRate, microphones, playback: playback === 1, blocks: blocks() };
}
