import { Detector } from "../../device/index.ts";
import { type AudioStream, joinBlocks } from "../audio/stream.ts";
import type { Tuning } from "../cli/flags.ts";
import { type Fault, UNNAMED } from "./backend.ts";
import { type Recording, feed } from "./feed.ts";

/** What `onStream` gets: mono, aligned with the recording and as long. */
export function cleaned(
  { layout, blocks, played }: Recording,
  tuning: Tuning,
  onFault: (fault: Fault) => void,
): AudioStream {
  async function* cleanedBlocks(): AsyncGenerator<Float32Array> {
    const ready: Int16Array[] = [];
    const onStream = (samples: Int16Array): void => void ready.push(samples.slice());
    // Naming what is said changes no sample, and would only cost time.
    const stream = new Detector({ ...tuning, ...UNNAMED, ...layout, onFault, onStream });
    for await (const block of blocks) {
      feed(stream, block, played?.(block));
      yield joinBlocks(Float32Array, ready.splice(0));
    }
    stream.flush();
    yield joinBlocks(Float32Array, ready);
  }
  return { sampleRate: layout.sampleRate, channels: 1, blocks: cleanedBlocks() };
}
