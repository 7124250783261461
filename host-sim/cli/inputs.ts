import { type InputOptions, type Microphones, openMicrophones } from "../audio/microphones.ts";
import { InputError, aboutFile } from "../errors.ts";
import { clearProgress, fail, outputDrained, progressBar, warn } from "./terminal.ts";

/** Opens a recording for a command, with warnings and a progress bar, and closes it afterwards. */
export async function withMicrophones<T>(
  file: string,
  options: InputOptions,
  use: (microphones: Microphones) => Promise<T>,
): Promise<T> {
  if (file === "-" && options.referenceFile === "-")
    throw new InputError("standard input can be read only once");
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
  work: (file: string) => Promise<unknown>,
): Promise<void> {
  if (options.referenceFile !== undefined && files.length > 1)
    throw new InputError("--reference-file goes with one recording, not several");
  if (files.indexOf("-") !== files.lastIndexOf("-"))
    throw new InputError("standard input can be read only once");
  for (const file of files) await work(file).catch(fail);
}
