import { Command } from "commander";
import { extensionOf, promisesOtherThanWav } from "../audio/names.ts";
import { resample } from "../audio/resample.ts";
import { toInt16 } from "../audio/stream.ts";
import { WavWriter } from "../audio/wav-writer.ts";
import { faultPrinter } from "../cli/faults.ts";
import {
  type Flags,
  addInputFlags,
  addTuningFlags,
  methodOption,
  tuningFrom,
  withExamples,
} from "../cli/flags.ts";
import { inputsOf, withMicrophones } from "../cli/inputs.ts";
import { endWithReader, warn } from "../cli/terminal.ts";
import { cleaned } from "../detection/clean.ts";
import { inTermsOfFile } from "../detection/file-faults.ts";
import { InputError, aboutFile } from "../errors.ts";
import { OutputFile } from "../output-file.ts";

async function run(input: string, path: string, flags: Flags): Promise<void> {
  const tuning = await tuningFrom(flags);
  if (promisesOtherThanWav(path))
    throw aboutFile(
      path,
      `clean writes WAV, not ${extensionOf(path).toUpperCase()}; name it .wav, or give - and pipe it to an encoder`,
    );
  if (path === "-") endWithReader();
  await withMicrophones(input, flags, async (microphones) => {
    const { source, layout } = microphones;
    if (layout.channels === 1 && !layout.echo && !tuning.denoise && !tuning.autoGain)
      throw new InputError("clean needs two microphones, --playback-file, --denoise or --auto-gain");
    const printFault = faultPrinter(input);
    const writer = new WavWriter(new OutputFile(path, inputsOf(input, flags), warn), source.sampleRate, 1);
    const stream = resample(
      cleaned(microphones, tuning, (fault) => printFault(inTermsOfFile(fault, microphones))),
      source.sampleRate,
      () => source.frames,
    );
    for await (const block of stream.blocks) writer.write(toInt16(block));
    writer.finish();
  });
}

export function cleanCommand(): Command {
  const command = new Command("clean")
    .description("write the cleaned stream: the primary microphone with noise and echo taken out")
    .argument("<in>", "a recording, or - for standard input")
    .argument("<out>", "the mono 16-bit WAV file to write, or - for standard output")
    .action(run);
  return withExamples(
    addTuningFlags(addInputFlags(command.addOption(methodOption()))),
    "voxedge clean car.wav car-clean.wav",
    "voxedge clean --reference-file far.wav near.wav clean.wav",
    "voxedge clean --playback-file prompt.wav --denoise toy.wav clean.wav",
  );
}
