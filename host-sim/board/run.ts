// Plays a recording to an application on the emulated board.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { FIRMWARE_SOURCES, type Firmware, type Target, buildFirmware } from "./build.ts";
import { runTool } from "./programs.ts";
import { type BoardRecord, readRecords } from "./records.ts";

// With -icount, time is the count of instructions, so every run gives the same figures.
const QEMU_ARGUMENTS = [
  ...["-M", "virt", "-bios", "none", "-nographic", "-monitor", "none", "-serial", "none"],
  ...["-semihosting-config", "enable=on", "-icount", "shift=0,sleep=off", "-kernel"],
];

/** The ESP32 driver calls back for each 2,048 bytes of its ring, at any rate. */
const DRIVER_BLOCK_FRAMES = 512;

export interface Playback {
  target?: Target;
  /** Sample frames from one callback of the driver to the next. */
  blockFrames?: number;
  /** How often the recording is played. */
  repeats?: number;
  /** Blocks for which the application is too busy to be called. */
  stall?: { atBlock: number; blocks: number };
  /** After each so many blocks, the application mutes and unmutes. */
  muteBlocks?: number;
  /** What the speaker played during the recording: mono, and as many frames. A Listener is given it for `echo`. */
  played?: Int16Array;
  /** The recording has this format and goes to the stand-in for ESP-IDF's I2S, not to that for the SDK's input. */
  wired?: { sampleRate: number; channels: number };
  /** Files for `resource` of firmware/natives.js, by name. */
  resources?: Record<string, Uint8Array>;
  /** Collects the addresses at which the core is found at random moments, or at which it divides. */
  profile?: "time" | "divisions";
  /** The application's manifest leaves phrases and commands out. */
  lean?: boolean;
}

/** What firmware/main.c measures. */
export interface Measurements {
  firmware: Firmware;
  instructions: number;
  worstBlockInstructions: number;
  collections: number;
  /** What script allocated while the recording played. */
  allocatedBytes: number;
  /** The library's bytecode and objects, once loaded. */
  moduleBytes: number;
  /** What the application holds in XS's heap and outside it, before the recording and after. */
  scriptBytes: { before: number; after: number };
  nativeBytes: { before: number; after: number };
  stackBytes: number;
  addresses: Map<number, number>;
}

/** Runs firmware/app.js. `modules` adds to or replaces the firmware's, by name. */
export async function runOnBoard(
  modules: Record<string, string>,
  samples: Int16Array,
  {
    target = "fpu",
    blockFrames = DRIVER_BLOCK_FRAMES,
    repeats = 1,
    stall,
    muteBlocks = 0,
    played,
    wired,
    resources = {},
    profile,
    lean,
  }: Playback,
  onRecord: (record: BoardRecord) => void,
): Promise<Measurements> {
  const firmware = await buildFirmware(target, profile === "divisions", lean);
  const folder = mkdtempSync(join(tmpdir(), "voxedge-board-"));
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
  process.once("exit", removeFolder);
  try {
    for (const source of [FIRMWARE_SOURCES, firmware.modules]) cpSync(source, folder, { recursive: true });
    for (const [name, source] of Object.entries(modules)) writeFileSync(join(folder, `${name}.js`), source);
    writeFileSync(join(folder, "audio.raw"), samples);
    if (played) writeFileSync(join(folder, "playback.raw"), played);
    for (const [name, bytes] of Object.entries(resources)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), bytes);
    }
    const job = [blockFrames, repeats, stall?.atBlock ?? 0, stall?.blocks ?? 0, profile ? 1 : 0, muteBlocks];
    job.push(wired?.sampleRate ?? 0, wired?.channels ?? 0);
    writeFileSync(join(folder, "job.txt"), `${job.join(" ")}\n`);

    if (target === "native" || target === "sanitized") await runTool(firmware.program, [], folder);
    else await runTool("qemu-system-riscv32", [...QEMU_ARGUMENTS, firmware.program], folder);

    const reports: Record<string, number[]> = {};
    const addresses = new Map<number, number>();
    await readRecords(join(folder, "records.bin"), (record) => {
      const [kind, ...numbers] = record as [string, ...number[]];
      if (kind === "meter:address") addresses.set(numbers[0], numbers[1]);
      else if (kind.startsWith("meter:")) reports[kind] = numbers;
      else onRecord(record);
    });
    const [libraryBytes, scriptBefore, nativeBefore, recognitionBytes] = reports["meter:started"];
    const moduleBytes = libraryBytes + (lean ? 0 : recognitionBytes);
    const [collections, allocatedBytes] = reports["meter:played"];
    const [instructions, worstBlockInstructions, scriptAfter, nativeAfter, stackBytes] =
      reports["meter:ended"];
    return {
      ...{
        firmware,
        instructions,
        worstBlockInstructions,
        collections,
        allocatedBytes,
        moduleBytes,
        stackBytes,
      },
      scriptBytes: { before: scriptBefore, after: scriptAfter },
      nativeBytes: { before: nativeBefore, after: nativeAfter },
      addresses,
    };
  } finally {
    process.off("exit", removeFolder);
    removeFolder();
  }
}
