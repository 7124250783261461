import { fileURLToPath } from "node:url";
import { resourceClass, simulate } from "voxedge/sim";
import { vi } from "vitest";
import { readManifest } from "../../host-sim/sim/manifest.ts";

/** Starts an example as it is built for this platform. The recording is what it should get, after the wiring's gain. */
export async function boot(example, platform, recording, { settings, ...options } = {}) {
  const folder = fileURLToPath(new URL(`../../examples/${example}/`, import.meta.url));
  const { config, data } = readManifest(`${folder}manifest.json`, platform);
  const gain = config.wiring.gain ?? 1;
  const samples = recording.samples.map((sample) => Math.round(sample / gain));
  const board = await simulate(
    { ...recording, samples },
    { hurry: true, ...options, echo: (options.echo ?? 0) / gain },
  );
  vi.resetModules();
  vi.doMock("mc/config", () => ({ default: { ...config, ...settings } }));
  vi.doMock("Resource", () => ({ default: resourceClass(data) }));
  await import(/* @vite-ignore */ `${folder}main.ts`);
  return board;
}
