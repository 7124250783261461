const STAND_INS: Record<string, string> = {
  "embedded:io/audio/in": "AudioIn",
  "embedded:io/audio/out": "AudioOut",
  timer: "Timer",
  time: "Time",
};
const PREFIX = "\0voxedge-sim:";

export interface ModdablePlugin {
  name: string;
  enforce: "pre";
  config(): object;
  resolveId(id: string): string | undefined;
  load(id: string): string | undefined;
}

/** A Vitest plugin that resolves the Moddable modules that have a stand-in. */
export function moddable(): ModdablePlugin {
  return {
    name: "voxedge-sim",
    enforce: "pre",
    // Node would load an installed package itself, and it does not know the `embedded:` scheme.
    config: () => ({ test: { server: { deps: { inline: [/[\\/]voxedge[\\/]dist[\\/]listener/] } } } }),
    resolveId: (id) => (Object.hasOwn(STAND_INS, id) ? PREFIX + STAND_INS[id] : undefined),
    load: (id) =>
      id.startsWith(PREFIX)
        ? `export { ${id.slice(PREFIX.length)} as default } from "voxedge/sim";`
        : undefined,
  };
}
