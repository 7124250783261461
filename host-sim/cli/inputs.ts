import { dirname, join, relative, resolve } from "node:path";
import { isFolder, recordingsUnder } from "../audio/find.ts";
import {
  type InputOptions,
  type Microphones,
  openMicrophones,
  playbackFileFor,
} from "../audio/microphones.ts";
import { stemOf } from "../detection/formats.ts";
import { InputError, aboutFile } from "../errors.ts";
import type { TuningFiles } from "./flags.ts";
import { clearProgress, fail, outputDrained, progressBar, warn } from "./terminal.ts";

/** Every file that is read for a recording, none of which an output may replace. */
export const inputsOf = (file: string, flags: InputOptions & TuningFiles): (string | undefined)[] => [
  file,
  flags.referenceFile,
  playbackFileFor(file, flags),
  flags.commands,
  flags.phrases,
  flags.dictionary,
  flags.options,
];

/**
 * The recordings in the given files and folders. `name` is for their outputs: it has no extension, and keeps the
 * path below a folder.
 */
export function listRecordings(
  paths: readonly string[],
  flags: InputOptions & { outputDir?: string },
): { file: string; name: string }[] {
  const search = { raw: flags.raw !== undefined, except: flags.outputDir, warn };
  const others = [flags.referenceFile, flags.playbackFile].map((path) => path && resolve(path));
  return paths.flatMap((path) => {
    if (!isFolder(path)) return [{ file: path, name: stemOf(path) }];
    try {
      return recordingsUnder(path, search)
        .filter((file) => !others.includes(resolve(file)))
        .map((file) => ({ file, name: join(relative(path, dirname(file)), stemOf(file)) }));
    } catch (error) {
      fail(error);
      return [];
    }
  });
}

function checkStandardInput(files: readonly (string | undefined)[]): void {
  if (files.indexOf("-") !== files.lastIndexOf("-"))
    throw new InputError("standard input can be read only once");
}

/** Opens a recording for a command, with warnings and a progress bar, and closes it afterwards. */
export async function withMicrophones<T>(
  file: string,
  options: InputOptions,
  use: (microphones: Microphones) => Promise<T>,
): Promise<T> {
  checkStandardInput([file, options.referenceFile, options.playbackFile]);
  const microphones = await openMicrophones(file, options, warn);
  const showProgress = progressBar(file);
  async function* blocks(): AsyncGenerator<Int16Array> {
    for await (const block of microphones.blocks) {
      yield block;
      showProgress(microphones.fractionRead());
      await outputDrained();
    }
  }
  try {
    return await use({ ...microphones, blocks: blocks() });
  } catch (error) {
    throw aboutFile(file, error);
  } finally {
    microphones.close();
    clearProgress();
  }
}

/** Works through a batch. A file that fails gets its line, and the rest still run. */
export async function forEachFile(
  files: readonly string[],
  options: InputOptions,
  work: (file: string, index: number) => Promise<unknown>,
): Promise<void> {
  if (options.referenceFile !== undefined && files.length > 1)
    throw new InputError("--reference-file goes with one recording, not several");
  checkStandardInput(files.flatMap((file) => [file, options.playbackFile]));
  for (const [index, file] of files.entries()) await work(file, index).catch(fail);
}
