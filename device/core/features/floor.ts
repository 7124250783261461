// The level of the background: the quietest moment of the last second or so. Speech dips that often,
// and a noise that starts and stays becomes the floor in that time.
import type { f32, i32 } from "../intrinsics.ts";

/** Frames under this level are digital silence, which says nothing about the room. */
export const SILENCE_DB = -24.0;
/** After this much digital silence, what follows is treated as the start of a stream. */
export const RESTART_FRAMES = 100;
/** A stream may begin in mid-word. For this long, the floor is in doubt. */
export const OPENING_FRAMES = 60;
/** The window is kept as the minima of its blocks. */
const BLOCKS = 8;
const BLOCK_FRAMES = 15;
/** The share of the way to a higher minimum that the floor goes each frame. It falls at once. */
const FLOOR_RISE = 0.05;
/** Keeps the floor from following the flicker of single frames. */
const LEVEL_SMOOTHING = 0.4;
/** A frame this far under the floor means that the background has stopped, or was never background. */
const FALL_DB = 10.0;
const UNKNOWN_DB = 200.0;
const LONGEST_COUNT = 10000;

export class NoiseFloor {
  floorDb: f32 = SILENCE_DB;
  /** The least level in the window, which `floorDb` is rising towards. */
  minimumDb: f32 = SILENCE_DB;
  /** Whether the newest frame counted: it is neither digital silence nor the part-filled frame after it. */
  live = false;
  /** Whether the newest frame lay far under the floor. */
  fell = false;
  /** Live frames since the stream began or restarted, up to 100 s. */
  liveFrames: i32 = 0;
  private readonly minima = new Float32Array(BLOCKS);
  private block: i32 = 0;
  private blockFrames: i32 = 0;
  private levelDb: f32 = 0;
  private silentFrames: i32 = RESTART_FRAMES;

  push(energyDb: f32): void {
    const sounding = energyDb > SILENCE_DB;
    this.live = sounding && this.silentFrames === 0;
    this.silentFrames = sounding ? 0 : Math.min(this.silentFrames + 1, RESTART_FRAMES);
    if (this.silentFrames === RESTART_FRAMES) this.liveFrames = 0;
    this.fell = this.live && energyDb < this.floorDb - FALL_DB;
    if (!this.live) {
      if (this.liveFrames === 0) this.begin(Math.max(energyDb, SILENCE_DB));
      return;
    }
    if (this.liveFrames === 0) this.begin(energyDb);
    this.liveFrames = Math.min(this.liveFrames + 1, LONGEST_COUNT);

    this.levelDb += LEVEL_SMOOTHING * (energyDb - this.levelDb);
    if (this.blockFrames >= BLOCK_FRAMES) this.dropOldestBlock();
    this.blockFrames++;
    this.minima[this.block] = Math.min(this.minima[this.block], this.levelDb);
    this.minimumDb = Math.min(this.minimumDb, this.levelDb);
    this.floorDb = Math.min(this.minimumDb, this.floorDb + FLOOR_RISE * (this.minimumDb - this.floorDb));
  }

  private begin(energyDb: f32): void {
    this.minima.fill(UNKNOWN_DB, 0, BLOCKS);
    this.blockFrames = 0;
    this.minimumDb = energyDb;
    this.levelDb = energyDb;
    this.floorDb = energyDb;
  }

  private dropOldestBlock(): void {
    this.block = (this.block + 1) % BLOCKS;
    this.blockFrames = 0;
    this.minima[this.block] = UNKNOWN_DB;
    this.minimumDb = UNKNOWN_DB;
    for (let i = 0; i < BLOCKS; i++) this.minimumDb = Math.min(this.minimumDb, this.minima[i]);
  }
}
