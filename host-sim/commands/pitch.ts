import { Command, Option } from "commander";
import { faultPrinter } from "../cli/faults.ts";
import { type Flags, addInputFlags, addTuningFlags, tuningFrom, withExamples } from "../cli/flags.ts";
import { forEachFile, listRecordings, withMicrophones } from "../cli/inputs.ts";
import { endWithReader, print, printable } from "../cli/terminal.ts";
import { columns, csvLine, jsonLine } from "../cli/text.ts";
import { detect } from "../detection/detect.ts";
import { roundTime } from "../labels/span.ts";

const FORMATS = {
  table: (file: string, time: number[], hz: number[]): string =>
    `${printable(file)}\n${columns("time", "hz")}` +
    time.map((seconds, i) => columns(seconds.toFixed(3), hz[i].toFixed(1))).join(""),
  json: (file: string, time: number[], hz: number[]): string => jsonLine({ file, time, hz }),
  csv: (file: string, time: number[], hz: number[]): string =>
    time.map((seconds, i) => csvLine(file, seconds, hz[i])).join(""),
};

async function run(paths: string[], flags: Flags & { format: keyof typeof FORMATS }): Promise<void> {
  const tuning = await tuningFrom({ ...flags, method: "harmonic", pitch: true });
  const files = listRecordings(paths, flags).map(({ file }) => file);
  endWithReader();
  if (flags.format === "csv") print(csvLine("file", "time", "hz"));
  await forEachFile(files, flags, async (file) => {
    const { frames } = await withMicrophones(file, flags, (microphones) =>
      detect(microphones, tuning, { frames: true, onFault: faultPrinter(file) }),
    );
    const { hop, pitch: hz = [] } = frames!;
    const centres = hz.map((_, i) => roundTime((i + 0.5) * hop));
    print(FORMATS[flags.format](file, centres, hz));
  });
}

export function pitchCommand(): Command {
  const command = new Command("pitch")
    .description("print the voice's fundamental frequency every 10 ms, 0 where unvoiced")
    .argument("<path...>", "recordings, folders of them, or - for standard input")
    .addOption(new Option("--format <name>", "what to print").choices(Object.keys(FORMATS)).default("table"))
    .action(run);
  return withExamples(
    addTuningFlags(
      addInputFlags(command),
      /^(sensitivity|playback|pitch|harmonic|canceller(Stages|Forgetting))/,
    ),
    "voxedge pitch --format csv sentence.wav",
  );
}
