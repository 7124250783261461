import { cleaner } from "../../device/inspect.ts";
import { type AudioStream, joinBlocks } from "../audio/stream.ts";
import type { Tuning } from "../cli/flags.ts";
import type { Fault } from "./backend.ts";
import { type Recording, feed } from "./feed.ts";

/** A grammar would only cost time here, and sleep would leave gaps. */
const WITHOUT_PHRASES: Tuning = { phrases: undefined, expecting: undefined, awakeMs: undefined };

/** The audio that `onAudio` takes utterances from: mono, aligned with the recording and as long. */
export function cleaned(
  { layout, blocks, played }: Recording,
  tuning: Tuning,
  onFault: (fault: Fault) => void,
): AudioStream {
  async function* cleanedBlocks(): AsyncGenerator<Float32Array> {
    const ready: Int16Array[] = [];
    const stream = cleaner({ ...tuning, ...WITHOUT_PHRASES, ...layout, onFault }, (samples) =>
      ready.push(samples.slice()),
    );
    for await (const block of blocks) {
      feed(stream, block, played?.(block));
      yield joinBlocks(Float32Array, ready.splice(0));
    }
    stream.flush();
    yield joinBlocks(Float32Array, ready);
  }
  return { sampleRate: layout.sampleRate, channels: 1, blocks: cleanedBlocks() };
}
