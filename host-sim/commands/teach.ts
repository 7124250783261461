import { join, relative, sep } from "node:path";
import { Command } from "commander";
import { Commands } from "../../device/commands.ts";
import { Detector, type DetectorOptions, type Fault, type SpeechEnd } from "../../device/index.ts";
import { isFolder, recordingsUnder } from "../audio/find.ts";
import { joinBlocks } from "../audio/stream.ts";
import { faultPrinter } from "../cli/faults.ts";
import { type Flags, type Tuning, addDetectorFlags, tuningFrom, withExamples } from "../cli/flags.ts";
import { withMicrophones } from "../cli/inputs.ts";
import { note, warn } from "../cli/terminal.ts";
import { inTermsOfFile } from "../detection/file-faults.ts";
import { InputError, aboutFile } from "../errors.ts";
import { checkNotAnInput, writeOutput } from "../output-file.ts";

interface Take {
  file: string;
  samples: Int16Array;
  options: DetectorOptions;
  /** Which of the file's utterances is the take, or −1 if it has none. */
  utterance: number;
}

const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? "" : "s"}`;

/** The recordings in each folder of `root`, by the folder's name. */
function findTakes(root: string, raw: boolean): Map<string, string[]> {
  if (!isFolder(root)) throw aboutFile(root, "is not a folder");
  const found = new Map<string, string[]>();
  for (const file of recordingsUnder(root, { raw, warn })) {
    const [name, ...below] = relative(root, file).split(sep);
    if (below.length > 0) found.set(name, [...(found.get(name) ?? []), file]);
    else warn(`skipped ${file}: a take belongs in a folder that has its command's name`);
  }
  if (found.size === 0) throw aboutFile(root, "holds no folder of takes, such as home/1.wav");
  return found;
}

function checkLimits(root: string, found: Map<string, string[]>, commands: Commands): void {
  const total = new Set([...commands.names, ...found.keys()]).size;
  if (total > Commands.MAX_COMMANDS)
    throw aboutFile(root, `makes ${total} commands, and a set holds ${Commands.MAX_COMMANDS}`);
  for (const [name, files] of found) {
    const takes = commands.takes(name) + files.length;
    if (takes > Commands.MAX_TAKES)
      throw aboutFile(join(root, name), `makes ${takes} takes, and a command holds ${Commands.MAX_TAKES}`);
  }
}

/** The utterances of a recording. `before` is called with the number of each before it can start. */
function listen(
  samples: Int16Array,
  options: DetectorOptions,
  before?: (detector: Detector, utterance: number) => void,
): SpeechEnd[] {
  const ends: SpeechEnd[] = [];
  const detector: Detector = new Detector({
    ...options,
    onSpeechEnd(end) {
      ends.push(end);
      before?.(detector, ends.length);
    },
  });
  before?.(detector, 0);
  detector.push(samples);
  detector.flush();
  return ends;
}

/** A click or a breath may come with a take, so of several utterances it is the loudest. */
function readTake(file: string, flags: Flags, tuning: Tuning): Promise<Take> {
  return withMicrophones(file, flags, async (microphones) => {
    const { layout, blocks } = microphones;
    const read: Int16Array[] = [];
    for await (const block of blocks) read.push(block.slice());
    const samples = joinBlocks(Int16Array, read);
    // A take is heard several times, and its faults are told the first time.
    const options = { ...tuning, ...layout, onFault: (): void => {} };
    const printFault = faultPrinter(file);
    const onFault = (fault: Fault): void => printFault(inTermsOfFile(fault, microphones));
    const ends = listen(samples, { ...options, commands: undefined, onFault });
    const utterance = ends.reduce(
      (best, end, i) => (best < 0 || end.levelDb > ends[best].levelDb ? i : best),
      -1,
    );
    if (ends.length > 1)
      warn(
        `${file}: has ${ends.length} utterances; the take is the loudest, at ${ends[utterance].start.toFixed(2)} s`,
      );
    return { file, samples, options, utterance };
  });
}

/** Teaches a take, and says why if it is not kept. */
function offer({ samples, options, utterance }: Take, name: string): string | undefined {
  const ends = listen(samples, options, (detector, next) => next === utterance && detector.teach(name));
  return utterance < 0 ? "no speech was found" : ends[utterance].refused?.message;
}

/** Offers the takes from `first` on, and then those that were refused again, as they may suit the later ones. */
function offerAll(takes: Take[], first: number, name: string): Map<Take, string> {
  const refusals = new Map<Take, string>();
  const offerEach = (some: Take[]): void => {
    for (const take of some) {
      const refusal = offer(take, name);
      if (refusal === undefined) refusals.delete(take);
      else refusals.set(take, refusal);
    }
  };
  offerEach([...takes.slice(first), ...takes.slice(0, first)]);
  offerEach([...refusals.keys()]);
  return refusals;
}

/** A wrong first take would turn all the others away, so a new command begins with the one that lets most in. */
function teachAll(takes: Take[], name: string, commands: Commands): Map<Take, string> {
  const isNew = commands.takes(name) === 0;
  const refusals = offerAll(takes, 0, name);
  if (!isNew || 2 * refusals.size < takes.length) return refusals;
  const afresh = (first: number): Map<Take, string> => {
    commands.forget(name);
    return offerAll(takes, first, name);
  };
  const counts = takes.map((_, first) => afresh(first).size);
  return afresh(counts.indexOf(Math.min(...counts)));
}

async function run(out: string, root: string, flags: Flags): Promise<void> {
  if (flags.referenceFile !== undefined)
    throw new InputError("--reference-file goes with one recording, not several");
  const tuning = await tuningFrom(flags);
  const commands = (tuning.commands ??= new Commands());
  const found = findTakes(root, flags.raw !== undefined);
  const inputs = [...found.values()].flat();
  checkLimits(root, found, commands);
  checkNotAnInput(out, inputs);
  let kept = 0;
  for (const [name, files] of found) {
    const takes: Take[] = [];
    for (const file of files) takes.push(await readTake(file, flags, tuning));
    const refusals = teachAll(takes, name, commands);
    kept += takes.length - refusals.size;
    for (const [{ file }, refusal] of refusals) warn(`${file}: not kept: ${refusal}`);
    if (commands.takes(name) === 0) warn(`"${name}" is NOT in the set, as none of its takes was kept`);
  }
  if (kept === 0) throw aboutFile(root, "no take was kept, so nothing was written");

  const bytes = commands.save();
  writeOutput(out, bytes, warn, inputs);
  note(
    `${out}: ${counted(commands.names.length, "command")} in ${bytes.length} bytes; kept ${kept} of ${counted(inputs.length, "take")}`,
  );
}

export function teachCommand(): Command {
  const command = new Command("teach")
    .description("make a set of commands, for --commands or the board, from recordings of each")
    .argument("<out>", "the set to write")
    .argument("<folder>", "it has a folder for each command, named for it, with a take in each file")
    .action(run);
  return withExamples(
    addDetectorFlags(command),
    "voxedge teach phone.commands takes",
    "voxedge teach more.commands new-takes --commands phone.commands",
  );
}
