// Rollup configurations for dist/moddable, the modules that manifest.json gives to a Moddable application.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { dts } from "rollup-plugin-dts";
import esbuild from "rollup-plugin-esbuild";
import { tsImport } from "tsx/esm/api";

const { subset } = await tsImport("./tools/subset/index.ts", import.meta.url);
const inDevice = (name) => fileURLToPath(new URL(`device/${name}`, import.meta.url));

const input = { voxedge: inDevice("index.ts"), "voxedge-listener": inDevice("listener.ts") };
const output = { dir: "dist/moddable" };

/** The SDK knows modules by the names in the manifest. There, the engine is the native one. */
const manifestNames = {
  name: "manifest-names",
  resolveId(id, importer) {
    if (id.startsWith("embedded:")) return false;
    if (id === "./engine.ts") return { id: "voxedge/engine", external: true };
    if (id === "./index.ts" && importer === input["voxedge-listener"])
      return { id: "voxedge", external: true };
  },
};

const nativeEngine = {
  name: "native-engine",
  generateBundle() {
    for (const fileName of ["voxedge-engine.js", "voxedge-engine.c"])
      this.emitFile({ type: "asset", fileName, source: readFileSync(inDevice(`xs/${fileName}`)) });
  },
};

export const modules = {
  input,
  output,
  // Script takes only constants from the core. Its tables are in the C.
  treeshake: { moduleSideEffects: false, manualPureFunctions: ["Float32Array"] },
  plugins: [manifestNames, subset({ header: "voxedge-core.h" }), esbuild({ target: "es2022" }), nativeEngine],
};

/** The SDK looks for a module's types beside it. */
export default [
  modules,
  { input, output, plugins: [manifestNames, dts({ compilerOptions: { stripInternal: true } })] },
];
