// A scene as files: its WAV file and labels, the playback, and the stems.
import { mkdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { interleave, toInt16 } from "../audio/stream.ts";
import { WavWriter } from "../audio/wav-writer.ts";
import { warn } from "../cli/terminal.ts";
import { aboutFile } from "../errors.ts";
import { audacityLine } from "../labels/span.ts";
import { OutputFile } from "../output-file.ts";
import type { Scene } from "./scene.ts";
import { type Signal, forEachBlock } from "./signal.ts";
import { inTurns } from "./work.ts";

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw aboutFile(folder, error);
  }
}

/** No file appears until all are whole. Returns their paths, the scene's first. */
export async function writeScene(
  path: string,
  { whole, parts, playback, labels }: Scene,
  { sampleRate, stems }: { sampleRate: number; stems?: boolean },
  inputs: readonly (string | undefined)[],
): Promise<string[]> {
  const outputs = new Map<string, OutputFile>();
  const open = (name: string): OutputFile => outputs.set(name, new OutputFile(name, inputs, warn)).get(name)!;
  async function draft(name: string, channels: Signal[]): Promise<void> {
    const writer = new WavWriter(open(name), sampleRate, channels.length);
    await inTurns(forEachBlock(channels, (blocks) => writer.write(toInt16(interleave(blocks)))));
    writer.writeLength();
  }
  const stem = path.slice(0, -".wav".length);
  try {
    await draft(path, whole);
    open(`${stem}.txt`).write(labels.map((label) => audacityLine(label, label.text)).join(""));
    if (playback) {
      const folder = join(dirname(path), "playback");
      makeFolder(folder);
      await draft(join(folder, basename(path)), [playback]);
    }
    if (stems) for (const [name, part] of Object.entries(parts)) await draft(`${stem}.${name}.wav`, part);
    for (const output of outputs.values()) output.commit();
    return [...outputs.keys()];
  } finally {
    for (const output of outputs.values()) output.discard();
  }
}
