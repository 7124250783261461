import { fileURLToPath } from "node:url";
import { moddable } from "../../../host-sim/sim/plugin.ts";

const SOURCES = {
  "voxedge/listener": "../../../device/listener.ts",
  "voxedge/sim": "../../../host-sim/sim/index.ts",
};

/** Vitest plugins: the one that users get, and one that resolves the package's own names to its sources. */
export const moddablePlugins = () => [
  moddable(),
  {
    name: "voxedge-sources",
    enforce: "pre" as const,
    resolveId: (id) =>
      Object.hasOwn(SOURCES, id) ? fileURLToPath(new URL(SOURCES[id], import.meta.url)) : null,
  },
];
