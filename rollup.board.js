// Rollup configurations for dist/moddable, the modules that manifest.json gives to a Moddable application.
import { readFileSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { dts } from "rollup-plugin-dts";
import esbuild from "rollup-plugin-esbuild";
import { minify } from "terser";
import { tsImport } from "tsx/esm/api";

const { subset } = await tsImport("./tools/subset/index.ts", import.meta.url);
const inDevice = (name) => fileURLToPath(new URL(`device/${name}`, import.meta.url));

const LISTENER = inDevice("listener.ts");
const scripts = { voxedge: inDevice("index.ts") };
const listener = { "voxedge-listener": LISTENER };
const commands = { "voxedge-commands": inDevice("commands.ts") };
const phrases = { "voxedge-phrases": inDevice("phrases.ts") };
/** `voxedge/i2s` has the types of its twin. */
const typed = {
  ...scripts,
  ...listener,
  ...commands,
  ...phrases,
  "voxedge-i2s": inDevice("../host-sim/sim/i2s.ts"),
};
/** What device/xs has, which is shipped as it is. */
const NATIVE_FILES = readdirSync(inDevice("xs"));
const output = { dir: "dist/moddable" };

/** The SDK knows modules by the names in the manifest. There, the engine is the native one. */
const manifestNames = {
  name: "manifest-names",
  resolveId(id, importer) {
    if (id.startsWith("embedded:") || id === "modules") return false;
    const file = importer && resolve(dirname(importer), id);
    if (file === inDevice("engine.ts")) return { id: "voxedge/engine", external: true };
    if (file === inDevice("commands.ts")) return { id: "voxedge/commands", external: true };
    if (file === inDevice("phrases.ts")) return { id: "voxedge/phrases", external: true };
    if (file === scripts.voxedge && importer === LISTENER) return { id: "voxedge", external: true };
  },
};

const nativeFiles = {
  name: "native-files",
  generateBundle() {
    for (const fileName of NATIVE_FILES)
      this.emitFile({ type: "asset", fileName, source: readFileSync(inDevice(`xs/${fileName}`)) });
  },
};

/** Only the command line shows an option's help. */
const withoutHelp = {
  name: "without-help",
  transform: (code, id) =>
    id === inDevice("option-table.ts") ? code.replace(/\bhelp: ".*"/g, "") : undefined,
};

/** In XS each constant of a module is an object in flash, and so is each name. Functions keep theirs, for stack traces. */
const compact = {
  name: "compact",
  async renderChunk(code) {
    const names = { keep_classnames: true, keep_fnames: true };
    const compress = { passes: 2, sequences: false, inline: false, reduce_funcs: false };
    return (await minify(code, { module: true, ...names, compress, format: { beautify: true } })).code;
  },
};

const bundle = (input, ...plugins) => ({
  input,
  output,
  // Script takes only constants from the core. Its tables are in the C.
  treeshake: { moduleSideEffects: false, manualPureFunctions: ["Float32Array"] },
  plugins: [manifestNames, withoutHelp, ...plugins, esbuild({ target: "es2022" }), compact],
});

/** The SDK knows no chunks, so a module that has code in common with another is bundled apart from it. */
export const modules = [
  bundle(
    { ...scripts, "voxedge-i2s-options": inDevice("i2s-options.ts") },
    subset({ header: "voxedge-core.h" }),
    nativeFiles,
  ),
  bundle(listener),
  bundle(commands, subset()),
  bundle(phrases, subset()),
];

/** The SDK looks for a module's types beside it. */
export default [
  ...modules,
  ...Object.entries(typed).map(([name, file]) => ({
    input: { [name]: file },
    output,
    plugins: [manifestNames, dts({ compilerOptions: { stripInternal: true } })],
  })),
];
