// Runs a whole application on the emulated board, from its manifest, and adds up the RAM that it would take on an ESP32.
import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { joinBlocks } from "../audio/stream.ts";
import type { Recording } from "../sim/hardware.ts";
import { readManifest } from "../sim/manifest.ts";
import type { Target } from "./build.ts";
import { perSecond } from "./cost.ts";
import { runOnBoard } from "./run.ts";

const SLOT_BYTES = 16;

/** The sizes of XS's heaps: what a manifest's `creation` sets aside, or the most that was in use. */
export interface Heaps {
  slots: number;
  chunkBytes: number;
  stackSlots: number;
}

export interface ApplicationRun {
  traced: string;
  /** What the speaker played, frame by frame. */
  speaker: Int16Array;
  /** The pins that ESP-IDF was given: "i2s:philips", "i2s:slave" or "i2s:pdm" of firmware/i2s.c. */
  wiring: unknown[];
  /** What was written to each TCP port. */
  sent: Record<number, Uint8Array>;
  instructionsPerSecond: number;
  reserved: Heaps;
  used: Heaps;
  /** XS's heaps; the detector and the I2S port, with ESP-IDF's buffers; and SharedArrayBuffers. */
  bytes: { xs: number; native: number; shared: number };
  /** The largest single allocation outside XS's heaps. */
  largestBytes: number;
}

interface Creation {
  static?: number;
  chunk?: { initial?: number; incremental?: number };
  heap?: { initial?: number; incremental?: number };
  stack?: number;
}

function reservedBy({ static: pool, chunk, heap, stack }: Creation): Heaps {
  if (
    pool === 0 &&
    chunk?.incremental === 0 &&
    heap?.incremental === 0 &&
    chunk.initial &&
    heap.initial &&
    stack
  )
    return { slots: heap.initial, chunkBytes: chunk.initial, stackSlots: stack };
  throw new Error(
    "the manifest's creation must fix chunk, heap and stack, with static and both increments 0",
  );
}

interface Surroundings {
  target?: Target;
  /** The microphones hear the speaker at this gain. */
  echo?: number;
  /** As given to mcconfig. */
  settings?: Record<string, string>;
  /** What the server on each TCP port answers. */
  answers?: Record<number, Uint8Array>;
}

/** `platform` is as for `mcconfig -p`. */
export async function runApplication(
  manifestFile: string,
  platform: string,
  { samples, sampleRate, channels }: Recording,
  { target = "fpu", echo = 0, settings, answers = {} }: Surroundings = {},
): Promise<ApplicationRun> {
  const { modules, data, config, creation } = readManifest(manifestFile, platform);
  const reserved = reservedBy(creation);
  const own = [...modules].filter(([name]) => !/^voxedge($|\/)/.test(name));
  const { outputFiles } = await build({
    entryPoints: [modules.get("main")!],
    alias: Object.fromEntries(own),
    packages: "external",
    tsconfigRaw: {},
    ...{ bundle: true, write: false, format: "esm", target: "es2022" },
  });
  const scripts = {
    main: outputFiles[0].text,
    "mc-config": `export default ${JSON.stringify({ ...config, ...settings })};`,
    app: `import boot from "boot"; export default () => boot(${Math.round(100 * echo)});`,
  };

  const run = { traced: "", wiring: [] as unknown[] };
  const buffers: number[] = [];
  const [played, readings]: [Int16Array[], number[][]] = [[], []];
  const resources = Object.fromEntries([...data].map(([name, file]) => [name, readFileSync(file)]));
  for (const [port, bytes] of Object.entries(answers)) resources[`${port}.answer`] = Buffer.from(bytes);
  const written: Record<number, Uint8Array[]> = {};
  const playback = { target, resources, blockFrames: 256, wired: { sampleRate, channels } };
  const { instructions } = await runOnBoard(scripts, samples, playback, (record) => {
    const [kind, ...values] = record;
    if (kind === "trace") run.traced += values[0];
    else if (kind === "shared") buffers.push(Number(values[0]));
    else if (kind === "tcp") (written[Number(values[0])] ??= []).push(values[1] as Uint8Array);
    else if (kind === "memory") readings.push(values as number[]);
    else if (kind === "i2s:speaker") played.push(new Int16Array((values[0] as Uint8Array).buffer));
    else run.wiring = record;
  });
  // The first reading is of XS and the library, which an ESP32 has in flash.
  const [slots, chunkBytes, stackSlots, native, largestNative] = readings[0].map(
    (before, i) => Math.max(...readings.map((reading) => reading[i])) - (i < 2 ? before : 0),
  );
  const xs = reserved.chunkBytes + SLOT_BYTES * (reserved.slots + reserved.stackSlots);
  const shared = buffers.reduce((sum, bytes) => sum + bytes, 0);
  return {
    ...run,
    sent: Object.fromEntries(Object.entries(written).map(([port, parts]) => [port, Buffer.concat(parts)])),
    speaker: joinBlocks(Int16Array, played),
    largestBytes: Math.max(largestNative, ...buffers),
    instructionsPerSecond: perSecond(instructions, samples.length / channels / sampleRate),
    ...{ reserved, used: { slots, chunkBytes, stackSlots }, bytes: { xs, native, shared } },
  };
}
