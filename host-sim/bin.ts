#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Command } from "commander";
import { runProgram } from "./cli/run.ts";
import { cleanCommand } from "./commands/clean.ts";
import { detectCommand } from "./commands/detect.ts";
import { mixCommand } from "./commands/mix.ts";
import { phrasesCommand } from "./commands/phrases.ts";
import { pitchCommand } from "./commands/pitch.ts";
import { recordCommand } from "./commands/record.ts";
import { reportCommand } from "./commands/report.ts";
import { scoreCommand } from "./commands/score.ts";
import { splitCommand } from "./commands/split.ts";
import { teachCommand } from "./commands/teach.ts";

// V8 enlarges its young generation as a run goes on, and then lets 50 MB of spent audio blocks wait for a
// collection. Later versions may not know the flag, and would complain of it.
if (parseInt(process.versions.v8) <= 12) setFlagsFromString("--semi-space-growth-factor=1");

const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));

const program = new Command("voxedge")
  .description("Finds speech in recordings, exactly as the library does on the board.")
  .version(version);
for (const command of [
  detectCommand,
  pitchCommand,
  cleanCommand,
  splitCommand,
  phrasesCommand,
  recordCommand,
  teachCommand,
  reportCommand,
  scoreCommand,
  mixCommand,
])
  program.addCommand(command());

await runProgram(program);
