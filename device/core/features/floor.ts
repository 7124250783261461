// The floor of the weighted energy: the quietest moment of the last second or so, digital silence aside.
import { NoiseFloor } from "../dsp/noise-floor.ts";
import { SILENCE_DB } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { FloorReading } from "../signals.ts";

/** After this much digital silence, what follows is treated as the start of a stream. */
export const RESTART_FRAMES = 100;
/** A stream may begin in mid-word. For this long, the floor is in doubt. */
export const OPENING_FRAMES = 60;
/** A window of 1.05 to 1.2 s. Speech dips that often. */
const BLOCKS = 7;
const BLOCK_FRAMES = 15;
/** The floor takes about 200 ms to follow a higher minimum. */
const FLOOR_RISE = 0.05;
/** Keeps the floor from following the flicker of single frames. */
const LEVEL_SMOOTHING = 0.4;
/** A frame this far under the floor means that the background has stopped, or was never background. */
const FALL_DB = 10.0;
const LONGEST_COUNT = 10000;

export class EnergyFloor {
  readonly reading = new FloorReading();
  private readonly tracker = new NoiseFloor(1, LEVEL_SMOOTHING, BLOCKS, BLOCK_FRAMES, FLOOR_RISE);
  private readonly levelDb = new Float32Array(1);
  private silentFrames: i32 = RESTART_FRAMES;

  push(energyDb: f32): void {
    const reading = this.reading;
    const sounding = energyDb > SILENCE_DB;
    reading.live = sounding && this.silentFrames === 0;
    reading.fell = reading.live && energyDb < reading.floorDb - FALL_DB;
    this.silentFrames = sounding ? 0 : Math.min(this.silentFrames + 1, RESTART_FRAMES);
    if (this.silentFrames === RESTART_FRAMES) reading.liveFrames = 0;
    if (reading.liveFrames === 0) this.tracker.restart();
    else if (!reading.live) return;

    if (reading.live) reading.liveFrames = Math.min(reading.liveFrames + 1, LONGEST_COUNT);
    this.levelDb[0] = Math.max(energyDb, SILENCE_DB);
    this.tracker.push(this.levelDb);
    reading.floorDb = this.tracker.floors[0];
    reading.minimumDb = this.tracker.minimum(0);
  }
}
