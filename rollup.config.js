import esbuild from "rollup-plugin-esbuild";
import { tsImport } from "tsx/esm/api";
import board from "./rollup.board.js";

const { subset } = await tsImport("./tools/subset/index.ts", import.meta.url);

export default [
  {
    input: { index: "device/index.ts", bin: "host-sim/bin.ts" },
    external: (id) => !/^[./]/.test(id) && !id.endsWith(".ts"),
    output: { dir: "dist", chunkFileNames: "chunks/[name].js" },
    plugins: [subset({ header: "moddable/voxedge-core.h" }), esbuild({ target: "es2022" })],
  },
  ...board,
];
