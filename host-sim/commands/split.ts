import { existsSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import type { Microphones } from "../audio/microphones.ts";
import { WavWriter } from "../audio/wav-writer.ts";
import { faultPrinter } from "../cli/faults.ts";
import { type Flags, type Tuning, addListeningFlags, tuningFrom, withExamples } from "../cli/flags.ts";
import { forEachFile, inputsOf, listRecordings, withMicrophones } from "../cli/inputs.ts";
import { prepareOutputFolder } from "../cli/output-folder.ts";
import { note, print, printable, warn } from "../cli/terminal.ts";
import { columns, jsonLine } from "../cli/text.ts";
import { type Segment, detect } from "../detection/detect.ts";
import { OutputFile } from "../output-file.ts";

interface SplitFlags extends Flags {
  format: "table" | "json";
  outputDir: string;
}

async function splitRecording(
  { file, name }: { file: string; name: string },
  microphones: Microphones,
  tuning: Tuning,
  flags: SplitFlags,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const segments: (Segment & { path: string })[] = [];
  const nextPath = (): string =>
    join(flags.outputDir, `${name}-${String(segments.length + 1).padStart(3, "0")}.wav`);
  const kept: string[] = [];
  let output: OutputFile | undefined;
  let writer: WavWriter;
  try {
    const detection = await detect(microphones, tuning, {
      onStart() {
        output = new OutputFile(nextPath(), inputs, (message) => kept.push(message));
        writer = new WavWriter(output, microphones.layout.sampleRate, 1);
      },
      onAudio: (samples) => writer.write(samples),
      onSegment(segment) {
        writer.finish();
        const path = nextPath();
        segments.push({ ...segment, path });
        const times = columns(segment.start.toFixed(3), segment.end.toFixed(3)).trimEnd();
        const said = segment.text ?? segment.command;
        const texts = said ? [path, said] : [path];
        if (flags.format === "table") print(`${[times, ...texts.map(printable)].join("  ")}\n`);
      },
      onFault: flags.format === "table" ? faultPrinter(file) : undefined,
    });
    if (flags.format === "json") print(jsonLine({ file, ...detection, segments }));
    else if (segments.length === 0) note(`${file}: no speech found`);
    if (existsSync(nextPath())) warn(`${nextPath()} and any after it are not from this run`);
  } finally {
    output?.discard();
    if (kept.length > 0) warn(kept[0] + (kept.length > 1 ? `, and ${kept.length - 1} more likewise` : ""));
  }
}

async function run(paths: string[], flags: SplitFlags): Promise<void> {
  const tuning = await tuningFrom(flags);
  const recordings = listRecordings(paths, flags);
  const files = recordings.map(({ file }) => file);
  const inputs = files.flatMap((file) => inputsOf(file, flags));
  prepareOutputFolder(flags.outputDir, recordings);
  await forEachFile(files, flags, (file, index) =>
    withMicrophones(file, flags, (microphones) =>
      splitRecording(recordings[index], microphones, tuning, flags, inputs),
    ),
  );
}

export function splitCommand(): Command {
  const command = new Command("split")
    .description("write one WAV file for each utterance: cleaned, from pre-roll to end, as onAudio gets it")
    .argument("<path...>", "recordings, folders of them, or - for standard input")
    .option("-o, --output-dir <folder>", "where to write NAME-001.wav and so on", ".")
    .addOption(
      new Option("--format <name>", "how to list the files").choices(["table", "json"]).default("table"),
    )
    .action(run);
  return withExamples(addListeningFlags(command), "voxedge split car.wav -o utterances --pre-roll-ms 200");
}
