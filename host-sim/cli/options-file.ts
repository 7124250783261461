// `--options`: the detector's options as JSON, which firmware can read too.
import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Command, Option } from "commander";
import { packSettings } from "../../device/options.ts";
import { UNNAMED } from "../detection/backend.ts";
import { InputError, aboutFile } from "../errors.ts";

const MAX_BYTES = 2 ** 20;
/** JSON cannot hold these, so it names their files, from its own folder. */
const FILES = ["phrases", "commands"];

function readOptions(file: string): Record<string, unknown> {
  try {
    if (statSync(file).size > MAX_BYTES) throw new InputError("is too large to be a file of options");
    const options = JSON.parse(new TextDecoder().decode(readFileSync(file)));
    if (typeof options !== "object" || options === null || Array.isArray(options))
      throw new InputError('must hold one object, such as { "sensitivity": 0.6 }');
    packSettings({ channels: 2, ...options, ...UNNAMED });
    for (const name of FILES.filter((name) => name in options)) {
      if (typeof options[name] !== "string") throw new InputError(`${name} must be the name of a file`);
      options[name] = resolve(dirname(file), options[name]);
    }
    for (const name of ["expecting", "wakeCommands"])
      if (!Array.isArray(options[name] ?? [])) throw new InputError(`${name} must be a list of names`);
    return options;
  } catch (error) {
    throw aboutFile(file, error);
  }
}

/** The file's options become flags, but for those that were typed. */
export function addOptionsFile(command: Command): Command {
  const help = "the detector's options as JSON; a flag overrides its entry";
  return command
    .addOption(new Option("--options <file>", help).helpGroup("Detection:"))
    .hook("preAction", () => {
      const { options: file } = command.opts<{ options?: string }>();
      for (const [name, value] of Object.entries(file === undefined ? {} : readOptions(file)))
        if (command.getOptionValueSource(name) !== "cli")
          command.setOptionValueWithSource(name, value, "config");
    });
}
