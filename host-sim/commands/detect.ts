import { join } from "node:path";
import { Command, Option } from "commander";
import { faultPrinter } from "../cli/faults.ts";
import { type Flags, addListeningFlags, tuningFrom, withExamples } from "../cli/flags.ts";
import { forEachFile, inputsOf, listRecordings, withMicrophones } from "../cli/inputs.ts";
import { prepareOutputFolder } from "../cli/output-folder.ts";
import { endWithReader, note, print, warn } from "../cli/terminal.ts";
import { type Backend, hostBackend } from "../detection/backend.ts";
import { detect, namesCommands } from "../detection/detect.ts";
import { FORMATS } from "../detection/formats.ts";
import { InputError } from "../errors.ts";
import { OutputFile } from "../output-file.ts";

interface DetectFlags extends Flags {
  format: keyof typeof FORMATS;
  frames?: boolean;
  outputDir?: string;
}

async function run(paths: string[], flags: DetectFlags, backend: Backend): Promise<void> {
  const tuning = await tuningFrom(flags);
  const { frames, outputDir } = flags;
  const format = FORMATS[flags.format];
  if (frames && !format.holdsFrames) throw new InputError("--frames needs --format table, json or csv");
  if (flags.pitch && !frames) throw new InputError("--pitch adds to --frames, so give that too");
  const recordings = listRecordings(paths, flags);
  const files = recordings.map(({ file }) => file);
  const inputs = files.flatMap((file) => inputsOf(file, flags));
  if (outputDir !== undefined) prepareOutputFolder(outputDir, recordings);
  else if (files.length > 1 && !format.holdsBatch)
    throw new InputError(`--format ${flags.format} holds one recording; give --output-dir for several`);
  if (outputDir === undefined) endWithReader();

  let headerPrinted = false;
  await forEachFile(files, flags, (file, index) =>
    withMicrophones(file, flags, async (microphones) => {
      const { name } = recordings[index];
      const contents = {
        ...flags,
        name,
        commands: namesCommands(tuning),
        phrases: tuning.phrases !== undefined,
      };
      const path = outputDir === undefined ? undefined : join(outputDir, `${name}.${format.extension}`);
      const output = path === undefined ? undefined : new OutputFile(path, inputs, warn);
      // The heading waits for the first result, so that a recording that is refused prints nothing.
      let opened = false;
      const write = (text: string | undefined): void => {
        if (text === undefined) return;
        if (!opened) text = (format.open?.(file, contents) ?? "") + text;
        if (output ? !opened : !headerPrinted) text = (format.header?.(contents) ?? "") + text;
        opened = headerPrinted = true;
        if (output) output.write(text);
        else print(text);
      };
      const printFault = faultPrinter(file);
      try {
        const detection = await detect(microphones, tuning, {
          frames,
          backend,
          onStart(start, reported) {
            if (file === "-" && format === FORMATS.table) note(`speech from ${start.toFixed(3)} s`);
            write(format.start?.(file, start, reported));
          },
          onSegment: (segment) => write(format.segment?.(file, segment, contents)),
          onWake: (wake) => write(format.wake?.(file, wake, contents)),
          onNoSpeech: (time) => write(format.noSpeech?.(file, time)),
          onFault: (fault) => (format.holdsFaults ? write(format.fault?.(file, fault)) : printFault(fault)),
        });
        write(format.close?.(file, detection, contents));
        output?.commit();
      } finally {
        output?.discard();
      }
    }),
  );
}

/** `detect`. `backendFor` gets the parsed flags, with any that the caller has added to the command. */
export function detectCommand<Extra>(
  backendFor: (flags: Extra) => Backend | Promise<Backend> = () => hostBackend,
): Command {
  const command = new Command("detect")
    .description("print where speech starts and ends")
    .argument("<path...>", "recordings, folders of them, or - for standard input")
    .addOption(new Option("--format <name>", "what to print").choices(Object.keys(FORMATS)).default("table"))
    .option("--words", "split each utterance into words")
    .option("--frames", "add the speech score and the energy of every 10 ms")
    .option("--pitch", "add the pitch to --frames")
    .option("-o, --output-dir <folder>", "write a file for each recording there, and print nothing")
    .action(async (paths: string[], flags: DetectFlags & Extra) =>
      run(paths, flags, await backendFor(flags)),
    );
  return withExamples(
    addListeningFlags(command),
    "voxedge detect --words car.wav",
    "voxedge detect --format audacity car.wav > car.txt",
    "voxedge detect --format csv recordings",
    "voxedge detect --phrases toy.jsgf playroom.wav",
    "voxedge detect --playback-file prompt.wav --commands phone.commands call.m4a",
    "arecord -f S16_LE -r 16000 -c 2 | voxedge detect -",
  );
}
