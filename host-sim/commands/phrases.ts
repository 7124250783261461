import { Command } from "commander";
import { withExamples } from "../cli/flags.ts";
import { DICTIONARY_HELP, readGrammar } from "../cli/phrases.ts";
import { note, warn } from "../cli/terminal.ts";
import { aboutFile } from "../errors.ts";
import { writeOutput } from "../output-file.ts";

async function run(out: string, grammar: string, { dictionary }: { dictionary?: string }): Promise<void> {
  if (/\.(jsgf|gram)$/i.test(out))
    throw aboutFile(out, "is named as a grammar; name the file to write first, and then the grammar");
  const bytes = await readGrammar(grammar, dictionary);
  writeOutput(out, bytes, warn, [grammar, dictionary]);
  note(`${out}: ${bytes.length} bytes`);
}

export function phrasesCommand(): Command {
  const command = new Command("phrases")
    .description("compile a grammar of wake words and commands, for --phrases or the board")
    .argument("<out>", "the file to write")
    .argument("<grammar>", "JSGF text, such as: public <wake> = hey robot; public <go> = go (left | right);")
    .option("--dictionary <file>", DICTIONARY_HELP)
    .action(run);
  return withExamples(
    command,
    "voxedge phrases toy.phrases toy.jsgf",
    "voxedge phrases phone.phrases phone.jsgf --dictionary names.dict",
  );
}
