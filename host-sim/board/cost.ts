import { runTool } from "./programs.ts";
import type { Measurements } from "./run.ts";

export interface Cost {
  /** Per second of audio, interpreter and callbacks included. */
  instructionsPerSecond: number;
  worstBlockInstructions: number;
  /** The core's state, the script's objects and the deepest use of both stacks. */
  ramBytes: number;
  /** The compiled core with its tables, the I2S driver, and every module's bytecode and preloaded objects. */
  flashBytes: number;
  /** The core's constant tables and weights, but for those of options that are off. No more is read for a frame. */
  tableBytes: number;
  /** Garbage collections after start-up. */
  collections: number;
}

export const perSecond = (count: number, seconds: number): number =>
  seconds > 0 ? Math.round(count / seconds) : 0;

/** The tables that only one of these options reads begin with its name. */
const OPTIONAL = ["echo", "denoise", "commands", "phrases"] as const;
type Chosen = Partial<Record<(typeof OPTIONAL)[number] | "playbackRate", unknown>>;

async function tableBytesOf(object: string, options: Chosen): Promise<number> {
  const unread = OPTIONAL.filter((name) => !options[name]).map((name) => name.toUpperCase());
  if (!options.phrases && !options.commands) unread.push("PHONES");
  if (!options.playbackRate) unread.push("PLAYBACK");
  const symbols = await runTool("riscv64-unknown-elf-nm", ["--print-size", object]);
  return [...symbols.matchAll(/^\S+ (\S+) \w VX_([A-Z]+)/gm)].reduce(
    (total, [, size, prefix]) => total + (unread.includes(prefix) ? 0 : parseInt(size, 16)),
    0,
  );
}

export async function costOf(measured: Measurements, seconds: number, options: Chosen = {}): Promise<Cost> {
  const { engineObject, i2sObject } = measured.firmware;
  const sizes = await runTool("riscv64-unknown-elf-size", [
    "--format=berkeley",
    "--totals",
    engineObject,
    i2sObject,
  ]);
  const [codeBytes, dataBytes, zeroedBytes] = sizes
    .trim()
    .split("\n")
    .at(-1)!
    .trim()
    .split(/\s+/)
    .map(Number);
  const scriptBytes = Math.max(measured.scriptBytes.before, measured.scriptBytes.after);
  return {
    instructionsPerSecond: perSecond(measured.instructions, seconds),
    worstBlockInstructions: measured.worstBlockInstructions,
    ramBytes: measured.nativeBytes.after + dataBytes + zeroedBytes + scriptBytes + measured.stackBytes,
    flashBytes: codeBytes + dataBytes + measured.moduleBytes,
    tableBytes: await tableBytesOf(engineObject, options),
    collections: measured.collections,
  };
}
