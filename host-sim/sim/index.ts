// voxedge/sim: replays a recording through unchanged Moddable code, in simulated time.
export { AudioIn } from "./audio-in.ts";
export { AudioOut } from "./audio-out.ts";
export type { Recording } from "./hardware.ts";
export { Modules } from "./modules.ts";
export { type ModdableOptions, moddable } from "./plugin.ts";
/** @internal For the plugin's module "Resource". */
export { resourceClass } from "./resource.ts";
export { type Simulation, type SimulationOptions, simulate } from "./simulation.ts";
export type { Sound } from "./speaker-log.ts";
export { TCP } from "./tcp.ts";
/** @internal */
export { TextDecoder, TextEncoder } from "node:util";
export { Time, Timer } from "./time.ts";
