import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Manifest, readManifest } from "./manifest.ts";

const STAND_INS: Record<string, string> = {
  "embedded:io/audio/in": "AudioIn",
  "embedded:io/audio/out": "AudioOut",
  "embedded:io/socket/tcp": "TCP",
  "text/decoder": "TextDecoder",
  "text/encoder": "TextEncoder",
  modules: "Modules",
  timer: "Timer",
  time: "Time",
};
const PREFIX = "\0voxedge-sim:";
/** The source of each module that is made from the manifest. */
const FROM_MANIFEST: Record<string, (manifest: Manifest) => string> = {
  "mc/config": ({ config }) => `export default ${JSON.stringify(config)};`,
  Resource: ({ data }) =>
    `import { resourceClass } from "voxedge/sim"; export default resourceClass(new Map(${JSON.stringify([...data])}));`,
};
/** The manifest names the board's builds of these. Here they come from the package. */
const OWN_NAME = /^voxedge($|\/)/;

export interface ModdableOptions {
  /** The application's manifest, from Vitest's root. Default "manifest.json", if there is one. */
  manifest?: string;
  /** Which of its `platforms` applies, as for `mcconfig -p`. Default "esp32". */
  platform?: string;
}

export interface ModdablePlugin {
  name: string;
  enforce: "pre";
  config(): object;
  configResolved(config: { root: string }): void;
  resolveId(id: string): string | undefined;
  load(id: string): string | undefined;
}

/** A Vitest plugin that resolves the Moddable modules that have a stand-in, and the application's own. */
export function moddable({ manifest: file, platform = "esp32" }: ModdableOptions = {}): ModdablePlugin {
  let manifest: Manifest | undefined;
  return {
    name: "voxedge-sim",
    enforce: "pre",
    // Node would load an installed package itself, and it does not know the `embedded:` scheme.
    config: () => ({
      test: { server: { deps: { inline: [/[\\/]voxedge[\\/]dist[\\/](chunks[\\/])?listener/] } } },
    }),
    configResolved({ root }) {
      const path = resolve(root, file ?? "manifest.json");
      try {
        if (file !== undefined || existsSync(path)) manifest = readManifest(path, platform);
      } catch (error) {
        if (file !== undefined) throw error;
        // Tests that need none of its names can still run.
        console.warn(`voxedge/sim: ${(error as Error).message}`);
      }
    },
    resolveId(id) {
      if (Object.hasOwn(STAND_INS, id)) return PREFIX + STAND_INS[id];
      if (Object.hasOwn(FROM_MANIFEST, id) && manifest) return PREFIX + id;
      return OWN_NAME.test(id) ? undefined : manifest?.modules.get(id);
    },
    load(id) {
      if (!id.startsWith(PREFIX)) return undefined;
      const name = id.slice(PREFIX.length);
      return FROM_MANIFEST[name]?.(manifest!) ?? `export { ${name} as default } from "voxedge/sim";`;
    },
  };
}
