// Reads the files of typed phrases that flags and arguments name.
import { readFileSync, statSync } from "node:fs";
import { Phrases } from "../../device/phrases.ts";
import { GrammarError } from "../../grammar/error.ts";
import { InputError, aboutFile } from "../errors.ts";
import { textOf } from "../labels/text.ts";
import { warn } from "./terminal.ts";

/** Far more than the longest text that compiles. */
const MAX_FILE_BYTES = 2 ** 26;
export const DICTIONARY_HELP = "more pronunciations, in CMUdict's form: a word and its phones on each line";

function readSmallFile(file: string): Buffer {
  try {
    if (statSync(file).size > MAX_FILE_BYTES)
      throw new InputError("is too large to be a grammar or a dictionary");
    return readFileSync(file);
  } catch (error) {
    throw aboutFile(file, error);
  }
}

const beginsWith = (bytes: Buffer, magic: string): boolean =>
  bytes.toString("latin1", 0, magic.length) === magic;

/** The compiler is loaded only here, as its dictionary takes half a second. */
async function compileFile(file: string, text: Buffer, dictionaryFile?: string): Promise<Uint8Array> {
  if (beginsWith(text, "VXCS")) throw aboutFile(file, "is a set of taught commands; give it as --commands");
  const dictionary = dictionaryFile === undefined ? undefined : textOf(readSmallFile(dictionaryFile));
  const { compile } = await import("../../grammar/compile.ts");
  try {
    return compile(textOf(text), { dictionary, onWarning: (message) => warn(`${file}: ${message}`) });
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
    const message = error.message.replace("in a dictionary of your own", "with --dictionary");
    throw aboutFile(error.source === "dictionary" ? dictionaryFile! : file, message);
  }
}

export async function readGrammar(file: string, dictionaryFile?: string): Promise<Uint8Array> {
  const bytes = readSmallFile(file);
  if (beginsWith(bytes, "VXPH"))
    throw aboutFile(file, "is compiled already; name the file to write, then the grammar");
  return compileFile(file, bytes, dictionaryFile);
}

/** From a grammar or its compiled form. */
export async function readPhrases(file: string, dictionaryFile?: string): Promise<Phrases> {
  const bytes = readSmallFile(file);
  if (!beginsWith(bytes, "VXPH")) return new Phrases(await compileFile(file, bytes, dictionaryFile));
  if (dictionaryFile !== undefined)
    throw aboutFile(
      file,
      "is compiled already, with its pronunciations; --dictionary goes with a grammar's text",
    );
  try {
    return new Phrases(bytes);
  } catch (error) {
    throw aboutFile(file, error);
  }
}
