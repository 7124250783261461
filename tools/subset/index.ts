// The build step that turns the core into C, WebAssembly and float32-exact JavaScript.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Plugin } from "rollup";
import { compile, type Outputs } from "./program.ts";
import { assemble } from "./wasm/module.ts";

const CORE = fileURLToPath(new URL("../../device/core/", import.meta.url));
const BINARY = fileURLToPath(new URL("../../device/wasm/binary.ts", import.meta.url));

/** Translates every file of the core. */
export function compileCore(): Outputs {
  const files = readdirSync(CORE, { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(".ts"),
  );
  return compile(
    files.sort().map((file) => join(CORE, file)),
    CORE,
    "Stream",
  );
}

/** Gives Rollup or Vitest the core's modules as JavaScript, and its WebAssembly. With `header`, the bundle gets the C under that name. */
export function subset({ header }: { header?: string } = {}): Plugin & { enforce: "pre" } {
  let outputs: Outputs | undefined;
  return {
    name: "voxedge-subset",
    enforce: "pre",
    watchChange() {
      outputs = undefined;
    },
    async load(id) {
      const path = resolve(id);
      if (path === BINARY) {
        const bytes = await assemble((outputs ??= compileCore()).entry!);
        return `export const BINARY = "${Buffer.from(bytes).toString("base64")}";`;
      }
      return path.startsWith(CORE) ? (outputs ??= compileCore()).js.get(path) : undefined;
    },
    generateBundle() {
      if (header) this.emitFile({ type: "asset", fileName: header, source: (outputs ??= compileCore()).c });
    },
  };
}
