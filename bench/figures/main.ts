// `npm run figures -- FOLDER...` fills in page.md, as docs/figures.md.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { format, resolveConfig } from "prettier";
import { ROOT } from "../../host-sim/board/cache.ts";
import { runTool } from "../../host-sim/board/programs.ts";
import { runProgram } from "../../host-sim/cli/run.ts";
import { note } from "../../host-sim/cli/terminal.ts";
import { aboutFile } from "../../host-sim/errors.ts";
import { costTable } from "../board.ts";
import { tableOf } from "../table.ts";
import { cleaningTable } from "./cleaning.ts";
import { Corpus } from "./corpus.ts";
import { detectorTable, sceneTable, voiceTable } from "./endpoints.ts";
import { Recognition } from "./recognition.ts";
import { wordAndPitchTable } from "./voice.ts";

const PAGE = join(ROOT, "docs", "figures.md");

async function run(folders: string[], { only }: { only?: string[] }): Promise<void> {
  for (const folder of folders)
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw aboutFile(folder, "is not a folder");
  await runTool("npm", ["run", "-s", "build"], ROOT);
  const corpus = new Corpus(folders);
  const recognition = new Recognition(corpus);
  /** What makes each table, and how many of its columns are text. */
  const tables: Record<string, [() => Promise<string[][]>, number]> = {
    scenes: [() => sceneTable(corpus), 2],
    voices: [() => voiceTable(corpus), 1],
    detectors: [() => detectorTable(corpus), 1],
    cleaning: [() => cleaningTable(corpus), 2],
    naming: [() => recognition.namingTable(), 2],
    wakes: [() => recognition.wakeTable(), 1],
    words: [() => wordAndPitchTable(corpus), 2],
    cost: [async () => (await costTable(false)).rows, 1],
  };
  const unknown = only?.find((name) => !(name in tables));
  if (unknown) throw new Error(`--only takes ${Object.keys(tables).join(", ")}, not ${unknown}`);
  let page = readFileSync(new URL("page.md", import.meta.url), "utf8").replace(
    "{{draws}}",
    String(folders.length),
  );
  for (const name of only ?? Object.keys(tables)) {
    note(`measuring ${name}`);
    const [measure, texts] = tables[name];
    const rows = await measure();
    // The page is never written with a part missing.
    if (rows.length < 2)
      throw new Error(`no folder has a set for the table "${name}"; bench/figures names the sets`);
    if (only) console.log(`${tableOf(rows, texts)}\n`);
    page = page.replace(`{{${name}}}`, () => tableOf(rows, texts));
  }
  if (!only) writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}

await runProgram(
  new Command("figures")
    .description(
      "measure accuracy on labelled sets and cost on the emulated board, and write docs/figures.md",
    )
    .argument("<folder...>", "each has a folder for some of the sets; a set that several have is pooled")
    .option("--only <table...>", "print these tables, and write nothing")
    .action(run),
);
