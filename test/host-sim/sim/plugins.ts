import { fileURLToPath } from "node:url";
import { moddable } from "../../../host-sim/sim/plugin.ts";

const SOURCES = {
  voxedge: "../../../device/index.ts",
  "voxedge/commands": "../../../device/commands.ts",
  "voxedge/i2s": "../../../host-sim/sim/i2s.ts",
  "voxedge/listener": "../../../device/listener.ts",
  "voxedge/phrases": "../../../device/phrases.ts",
  "voxedge/phrases/compile": "../../../grammar/compile.ts",
  "voxedge/sim": "../../../host-sim/sim/index.ts",
};

/** Vitest plugins: the one that users get, and one that resolves the package's own names to its sources. */
export const moddablePlugins = () => [
  moddable({
    manifest: fileURLToPath(new URL("../../examples/manifest.json", import.meta.url)),
    platform: "esp32/nodemcu",
  }),
  {
    name: "voxedge-sources",
    enforce: "pre" as const,
    resolveId: (id) =>
      Object.hasOwn(SOURCES, id) ? fileURLToPath(new URL(SOURCES[id], import.meta.url)) : null,
  },
];
