import { rmSync } from "node:fs";
import { dts } from "rollup-plugin-dts";
import esbuild from "rollup-plugin-esbuild";
import { tsImport } from "tsx/esm/api";
import board from "./rollup.board.js";

const { subset } = await tsImport("./tools/subset/index.ts", import.meta.url);

const exported = {
  index: "device/index.ts",
  listener: "device/listener.ts",
  commands: "device/commands.ts",
  phrases: "device/phrases.ts",
  compile: "grammar/compile.ts",
  node: "host-sim/node.ts",
  i2s: "host-sim/sim/i2s.ts",
  sim: "host-sim/sim/index.ts",
};
const external = (id) => !/^[./]/.test(id) && !id.endsWith(".ts");

/** What an earlier build left would be packed too. */
const emptyDist = { name: "empty-dist", renderStart: () => rmSync("dist", { recursive: true, force: true }) };

export default [
  {
    // Under Node, the listener's entry only says what it is for. Its types are the board's.
    input: { ...exported, listener: "host-sim/sim/listener.ts", bin: "host-sim/bin.ts" },
    external,
    output: { dir: "dist", chunkFileNames: "chunks/[name].js", hoistTransitiveImports: false },
    plugins: [emptyDist, subset(), esbuild({ target: "es2022" })],
  },
  {
    input: exported,
    external,
    output: { dir: "dist", chunkFileNames: "chunks/[name].d.ts" },
    plugins: [dts({ compilerOptions: { stripInternal: true } })],
  },
  {
    input: "host-sim/report/viewer/main.ts",
    output: { file: "dist/report-viewer.js", format: "iife" },
    plugins: [esbuild({ target: "es2022" })],
  },
  ...board,
];
