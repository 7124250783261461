// Slow references that make the network's inputs independent of level, gain and steady noise.
import type { f32, i32 } from "../../intrinsics.ts";

/** Steps of 20 ms in each of the two blocks whose minimum bounds a floor from below. */
const BLOCK_STEPS = 30;
const FLOOR_RISE = 0.008;
const FLOOR_FALL = 0.06;

/** The share of a new value in a running mean that starts as a plain average, so that it needs no first guess. */
export function warmRate(stepsSeen: i32, rate: f32): f32 {
  return Math.max(1 / (stepsSeen + 1), rate);
}

/** Counts far enough for the slowest rate. */
export function countStep(stepsSeen: i32): i32 {
  return Math.min(stepsSeen + 1, 1000);
}

/** The background's level in each of several bands, in dB. It catches up with a lasting rise in about a second. */
export class NoiseFloors {
  readonly floorsDb: Float32Array;
  private readonly count: i32;
  private readonly minimaDb: Float32Array;
  private readonly earlierMinimaDb: Float32Array;
  private stepsSeen: i32 = 0;
  private blockStep: i32 = 0;

  constructor(count: i32) {
    this.count = count;
    this.floorsDb = new Float32Array(count);
    this.minimaDb = new Float32Array(count);
    this.earlierMinimaDb = new Float32Array(count);
  }

  push(levelsDb: Float32Array): void {
    const floors = this.floorsDb;
    const minima = this.minimaDb;
    const earlier = this.earlierMinimaDb;
    const fall = warmRate(this.stepsSeen, FLOOR_FALL);
    const rise = this.stepsSeen < 4 ? fall : FLOOR_RISE;
    const first = this.stepsSeen === 0;
    const newBlock = this.blockStep === 0;
    for (let band = 0; band < this.count; band++) {
      const level = levelsDb[band];
      if (newBlock) earlier[band] = first ? level : minima[band];
      minima[band] = newBlock ? level : Math.min(minima[band], level);
      const excess = level - floors[band];
      const floor = floors[band] + excess * (excess > 0 ? rise : fall);
      floors[band] = Math.max(floor, Math.min(minima[band], earlier[band]));
    }
    this.stepsSeen = countStep(this.stepsSeen);
    this.blockStep = (this.blockStep + 1) % BLOCK_STEPS;
  }
}
