// Says which stages and functions of the core the instructions and the float divisions belong to.
import { readFileSync, readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { ROOT } from "./cache.ts";
import { perSecond } from "./cost.ts";
import type { Run } from "./detect.ts";
import { runTool } from "./programs.ts";
import type { Measurements } from "./run.ts";

const CORE = join(ROOT, "device", "core");
/** Stands for all that is not the core: XS, the driver and the C library. */
const OUTSIDE = "script";
const ADDRESSES_PER_CALL = 4000;

export interface Share {
  /** Per second of audio. Instructions are shared out by sampling; divisions are counted. */
  instructions: number;
  divisions: number;
}

export interface Profile {
  /** By folder or top-level file of device/core, dearest first. */
  stages: Record<string, Share>;
  functions: Record<string, Share>;
}

interface Place {
  stage: string;
  name: string;
}

function stagesByName(): Map<string, string> {
  const stages = new Map<string, string>();
  for (const file of readdirSync(CORE, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".ts"),
  ))
    for (const [, name] of readFileSync(join(CORE, file), "utf8").matchAll(
      /^(?:export )?(?:class|function) (\w+)/gm,
    ))
      stages.set(name, file.split(sep)[0].replace(".ts", ""));
  return stages;
}

/** `inlined` lists functions from the innermost outwards. A shared helper counts towards a caller that inlined it. */
function placeOf(inlined: string[], stages: Map<string, string>): Place {
  const places = inlined.flatMap((cName) => {
    const [prefix, owner, ...member] = cName.split("_");
    const stage = prefix === "vx" && stages.get(owner);
    return stage && stage !== "intrinsics" ? [{ stage, name: [owner, ...member].join(".") }] : [];
  });
  return places.find(({ stage }) => stage !== "dsp") ?? places.at(-1) ?? { stage: OUTSIDE, name: OUTSIDE };
}

async function locate({ addresses, firmware }: Measurements): Promise<[Place, number][]> {
  const stages = stagesByName();
  const pending = [...addresses];
  const located: [Place, number][] = [];
  while (pending.length > 0) {
    const batch = pending.splice(0, ADDRESSES_PER_CALL);
    const hex = batch.map(([address]) => address.toString(16));
    const text = await runTool("riscv64-unknown-elf-addr2line", ["-afi", "-e", firmware.program, ...hex]);
    // Each address is followed by pairs of lines: a function, and its place in the source.
    const [, ...entries] = text.split(/^0x[0-9a-f]+\n/m);
    entries.forEach((entry, i) => {
      const inlined = entry.split("\n").filter((_, line) => line % 2 === 0);
      located.push([placeOf(inlined, stages), batch[i][1]]);
    });
  }
  return located;
}

/** Runs twice more, since both kinds of watching disturb the count of instructions, which is given. */
export async function profileOf(run: Run, instructions: number, seconds: number): Promise<Profile> {
  const samples = await locate(await run({ profile: "time" }));
  const divisions = await locate(await run({ profile: "divisions" }));
  const instructionsPerSample = instructions / samples.reduce((total, [, count]) => total + count, 0);

  function sharesBy(key: keyof Place): Record<string, Share> {
    const sum = (hits: [Place, number][], name: string): number =>
      hits.reduce((total, [place, count]) => total + (place[key] === name ? count : 0), 0);
    const names = new Set([...samples, ...divisions].map(([place]) => place[key]));
    const shares = [...names].map((name): [string, Share] => [
      name,
      {
        instructions: perSecond(instructionsPerSample * sum(samples, name), seconds),
        divisions: perSecond(sum(divisions, name), seconds),
      },
    ]);
    return Object.fromEntries(shares.sort(([, a], [, b]) => b.instructions - a.instructions));
  }
  return { stages: sharesBy("stage"), functions: sharesBy("name") };
}
