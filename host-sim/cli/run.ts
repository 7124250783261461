import { constants } from "node:os";
import type { Command } from "commander";
import { discardUnfinishedOutputs } from "../output-file.ts";
import { withSwitchesClosed } from "./flags.ts";
import { clearProgress, fail, note, outliveReaders } from "./terminal.ts";

function reportUsageInOneLine(command: Command): void {
  command.configureOutput({
    outputError: (text) =>
      note(
        text
          .trim()
          .replace(/^error: /, "")
          .replaceAll("\n", " "),
      ),
  });
  command.commands.forEach(reportUsageInOneLine);
}

/** Runs a program on the process's arguments. However it ends, there is no stack trace and no half-written file. */
export async function runProgram(program: Command): Promise<void> {
  process.on("exit", () => {
    clearProgress();
    discardUnfinishedOutputs();
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.on(signal, () => {
      // A reader of standard input may be listening too, to end its stream in good order.
      if (process.listenerCount(signal) === 1) process.exit(128 + constants.signals[signal]);
    });
  outliveReaders();

  reportUsageInOneLine(program);
  await program.parseAsync(withSwitchesClosed(process.argv)).catch(fail);
}
