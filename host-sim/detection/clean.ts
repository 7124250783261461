import { cleaner } from "../../device/inspect.ts";
import type { Microphones } from "../audio/microphones.ts";
import { type AudioStream, joinBlocks } from "../audio/stream.ts";
import type { Tuning } from "../cli/flags.ts";
import type { Fault } from "./backend.ts";

/** The canceller's output for two microphones: mono, aligned with them and as long. */
export function cleaned(
  { layout, blocks }: Pick<Microphones, "layout" | "blocks">,
  tuning: Tuning,
  onFault?: (fault: Fault) => void,
): AudioStream {
  async function* cleanedBlocks(): AsyncGenerator<Float32Array> {
    const ready: Int16Array[] = [];
    const stream = cleaner({ ...tuning, ...layout, onFault }, (samples) => ready.push(samples.slice()));
    for await (const block of blocks) {
      stream.push(block);
      yield joinBlocks(Float32Array, ready.splice(0));
    }
    stream.flush();
    yield joinBlocks(Float32Array, ready);
  }
  return { sampleRate: layout.sampleRate, channels: 1, blocks: cleanedBlocks() };
}
