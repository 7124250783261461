// Runs the compilers and the emulator, and says what to install when one is missing.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { InputError } from "../errors.ts";

const RISCV_PACKAGES = "gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf";
const XTENSA_PACKAGES = "gcc-xtensa-lx106 picolibc-xtensa-lx106-elf";
const MAX_OUTPUT_BYTES = 1 << 28;

function debianPackagesOf(program: string): string {
  if (program.startsWith("riscv64")) return RISCV_PACKAGES;
  if (program.startsWith("xtensa")) return XTENSA_PACKAGES;
  return program.startsWith("qemu") ? "qemu-system-misc" : program;
}

const missing = (what: string, packages: string): InputError =>
  new InputError(`${what} is missing; on Debian or Ubuntu: apt-get install ${packages}`);

/** Gives the program's standard output. If it fails, the error holds its standard error. */
export async function runTool(program: string, args: readonly string[], cwd?: string): Promise<string> {
  try {
    return (await promisify(execFile)(program, args, { cwd, maxBuffer: MAX_OUTPUT_BYTES })).stdout;
  } catch (error) {
    const { code, signal, stderr } = error as { code?: string | number; signal?: string; stderr?: string };
    if (code === "ENOENT") throw missing(program, debianPackagesOf(program));
    if (stderr?.includes("picolibc.specs")) throw missing("picolibc", debianPackagesOf(program));
    throw new Error(`${program} failed: ${stderr?.trim() || (signal ?? code)}`, { cause: error });
  }
}
