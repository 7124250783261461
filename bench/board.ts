// The benchmark's tables from the emulated board.
import { type Profile, profileOf } from "../host-sim/board/profile.ts";
import { type Case, CASES, type Figures, measure, prepare } from "./budget.ts";
import { printTable } from "./table.ts";

const COLUMNS = [
  { figure: "instructionsPerSecond", unit: 1e6, decimals: 1 },
  { figure: "worstBlockInstructions", unit: 1e6, decimals: 2 },
  { figure: "worstFlushInstructions", unit: 1e6, decimals: 2 },
  { figure: "ramBytes", unit: 1024, decimals: 1 },
  { figure: "flashBytes", unit: 1024, decimals: 1 },
  { figure: "tableBytes", unit: 1024, decimals: 1 },
  { figure: "noFpuInstructionsPerSecond", unit: 1e6, decimals: 0 },
] as const;
/** A stage that does not divide, and stays under this many instructions a second, gets no row. */
const NEGLIGIBLE_INSTRUCTIONS = 50000;

const millions = (count: number, decimals: number): string => (count / 1e6).toFixed(decimals);

function printStages(profiles: Map<string, Profile>): void {
  const all = [...profiles.values()];
  const stages = new Set(
    all
      .flatMap((profile) => Object.entries(profile.stages))
      .filter(([, { instructions, divisions }]) => instructions >= NEGLIGIBLE_INSTRUCTIONS || divisions > 0)
      .map(([stage]) => stage),
  );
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

export async function costTable(
  withLimits: boolean,
): Promise<{ rows: string[][]; fits: boolean; costs: Map<Case, Figures> }> {
  const rows = [
    [
      "Case",
      "M instr/s",
      "Worst block, M",
      "With flushes, M",
      "RAM, KB",
      "Flash, KB",
      "Tables, KB",
      "No FPU, M instr/s",
    ],
  ];
  const costs = new Map<Case, Figures>();
  let fits = true;
  for (const one of CASES) {
    const cost = await measure(one, true);
    const cells = COLUMNS.map(({ figure, unit, decimals }) => {
      const limit = one.limits[figure];
      fits &&= cost[figure] <= (limit ?? Infinity);
      return `${(cost[figure] / unit).toFixed(decimals)}${limit && withLimits ? ` (${limit / unit})` : ""}`;
    });
    rows.push([one.name, ...cells]);
    costs.set(one, cost);
  }
  return { rows, fits, costs };
}

/** Gives whether every figure is within its limit. */
export async function benchBoard(): Promise<boolean> {
  const { rows, fits, costs } = await costTable(true);
  const profiles = new Map<string, Profile>();
  for (const [one, cost] of costs) {
    if (one.audio === "car") continue;
    const { run, seconds } = await prepare(one);
    profiles.set(one.name, await profileOf(run, cost.instructionsPerSecond * seconds, seconds));
  }
  printTable("Emulated cost at 16 kHz, in blocks of 32 ms (and the limit)", rows);
  printStages(profiles);
  return fits;
}
