import { Command } from "commander";
import { resample } from "../audio/resample.ts";
import { toInt16 } from "../audio/stream.ts";
import { WavWriter } from "../audio/wav-writer.ts";
import { faultPrinter } from "../cli/faults.ts";
import { type Flags, addInputFlags, addTuningFlags, tuningFrom, withExamples } from "../cli/flags.ts";
import { withMicrophones } from "../cli/inputs.ts";
import { cleaned } from "../detection/clean.ts";
import { requireTwoMicrophones } from "../detection/detect.ts";
import { OutputFile } from "../output-file.ts";

async function run(input: string, path: string, flags: Flags): Promise<void> {
  const tuning = tuningFrom(flags);
  await withMicrophones(input, flags, async (microphones) => {
    requireTwoMicrophones(microphones, "clean");
    const { source } = microphones;
    const writer = new WavWriter(new OutputFile(path, [input, flags.referenceFile]), source.sampleRate, 1);
    const stream = resample(
      cleaned(microphones, tuning, faultPrinter(input)),
      source.sampleRate,
      () => source.frames,
    );
    for await (const block of stream.blocks) writer.write(toInt16(block));
    writer.finish();
  });
}

export function cleanCommand(): Command {
  const command = new Command("clean")
    .description("write the primary microphone with the reference's noise cancelled")
    .argument("<in>", "a two-microphone recording, or - for standard input")
    .argument("<out>", "the mono 16-bit WAV file to write, or - for standard output")
    .action(run);
  return withExamples(
    addTuningFlags(addInputFlags(command), /^canceller(Stages|Forgetting)/),
    "voxedge clean car.wav car-clean.wav",
    "voxedge clean --reference-file far.wav near.wav clean.wav",
  );
}
