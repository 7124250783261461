// The benchmark's tables from the emulated board.
import { costOf, perSecond } from "../host-sim/board/cost.ts";
import { type Profile, profileOf } from "../host-sim/board/profile.ts";
import { CASES, LIMITS, prepare } from "./budget.ts";
import { printTable } from "./table.ts";

/** The first cases, those of `auto`, are profiled. */
const PROFILED_CASES = 3;

const millions = (count: number, decimals = 1): string => (count / 1e6).toFixed(decimals);
const kilobytes = (bytes: number): string => (bytes / 1024).toFixed(1);

function printStages(profiles: Map<string, Profile>): void {
  const all = [...profiles.values()];
  const stages = new Set(all.flatMap((profile) => Object.keys(profile.stages)));
  const rows = [...stages].map((stage) => [
    stage,
    ...all.map(({ stages: { [stage]: share } }) =>
      share ? `${millions(share.instructions, 2)} (${share.divisions})` : "-",
    ),
  ]);
  printTable("Emulated cost by stage: M instructions (and float divisions) per second of audio", [
    ["Stage", ...profiles.keys()],
    ...rows,
  ]);
}

/** Gives whether every figure is within its limit. */
export async function benchBoard(): Promise<boolean> {
  const rows = [
    ["Case", "M instr/s", "Limit", "Worst block, M", "RAM, KB", "Flash, KB", "No FPU, M instr/s"],
  ];
  const profiles = new Map<string, Profile>();
  let fits = true;
  for (const one of CASES) {
    const { run, seconds } = await prepare(one);
    const measured = await run();
    const cost = await costOf(measured, seconds);
    const withoutFpu = perSecond((await run({ target: "no-fpu" })).instructions, seconds);
    const limits = { ...LIMITS, instructionsPerSecond: one.instructionsPerSecond };
    fits &&= Object.entries(limits).every(([name, limit]) => cost[name as keyof typeof limits] <= limit);
    rows.push([
      one.name,
      millions(cost.instructionsPerSecond),
      millions(one.instructionsPerSecond, 0),
      millions(cost.worstBlockInstructions, 2),
      ...[cost.ramBytes, cost.flashBytes].map(kilobytes),
      millions(withoutFpu, 0),
    ]);
    if (profiles.size < PROFILED_CASES)
      profiles.set(one.name, await profileOf(run, measured.instructions, seconds));
  }
  const { worstBlockInstructions, ramBytes, flashBytes } = LIMITS;
  rows.push([
    "Limit",
    "",
    "",
    millions(worstBlockInstructions, 2),
    kilobytes(ramBytes),
    kilobytes(flashBytes),
    "",
  ]);
  printTable("Emulated cost at 16 kHz, in blocks of 16 ms", rows);
  printStages(profiles);
  return fits;
}
