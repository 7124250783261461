import type { f32, i32 } from "../intrinsics.ts";

/** Above any level, in dB or as a power. */
const UNKNOWN = 1e30;

/**
 * The level of the background in one band or several: the least smoothed level of a sliding window. Speech dips
 * within such a window, and a noise that starts and stays becomes the floor once it fills it. Levels may be powers or dB.
 */
export class NoiseFloor {
  /** They fall at once, and rise towards the window's minimum. */
  readonly floors: Float32Array;
  readonly smoothed: Float32Array;
  private readonly bands: i32;
  private readonly smoothing: f32;
  private readonly blocks: i32;
  private readonly blockFrames: i32;
  private readonly rise: f32;
  /** The window is kept as the minima of its blocks: the open one, the least of the closed ones, then each of those. */
  private readonly minima: Float32Array;
  private oldestBlock: i32 = 0;
  /** Frames in the open block. It is 0 only before the first frame. */
  private frames: i32 = 0;

  /**
   * The window is `blocks` closed blocks and the open one. `smoothing` is a new level's share in the smoothed one, and
   * `rise` the share of the way to a higher minimum that a floor goes in a frame.
   */
  constructor(bands: i32, smoothing: f32, blocks: i32, blockFrames: i32, rise: f32) {
    this.bands = bands;
    this.smoothing = smoothing;
    this.blocks = blocks;
    this.blockFrames = blockFrames;
    this.rise = rise;
    this.floors = new Float32Array(bands);
    this.smoothed = new Float32Array(bands);
    // A single closed block is its own least.
    this.minima = new Float32Array(bands * (blocks > 1 ? blocks + 2 : 2));
  }

  /** The next levels are taken as the first. */
  restart(): void {
    this.frames = 0;
  }

  /** The least smoothed level in the window. */
  minimum(band: i32): f32 {
    return Math.min(this.minima[band], this.minima[this.bands + band]);
  }

  push(levels: Float32Array): void {
    const bands = this.bands;
    const floors = this.floors;
    const smoothed = this.smoothed;
    const minima = this.minima;
    const smoothing = this.smoothing;
    const rise = this.rise;
    if (this.frames === 0) this.begin(levels);
    if (this.frames === this.blockFrames) this.closeBlock();
    this.frames++;
    for (let band = 0; band < bands; band++) {
      const level = smoothed[band] + smoothing * (levels[band] - smoothed[band]);
      const open = Math.min(minima[band], level);
      const least = Math.min(open, minima[bands + band]);
      smoothed[band] = level;
      minima[band] = open;
      floors[band] = Math.min(least, floors[band] + rise * (least - floors[band]));
    }
  }

  private begin(levels: Float32Array): void {
    this.minima.fill(UNKNOWN, 0, this.bands * (this.blocks > 1 ? this.blocks + 2 : 2));
    for (let band = 0; band < this.bands; band++) {
      this.smoothed[band] = levels[band];
      this.floors[band] = levels[band];
    }
  }

  private closeBlock(): void {
    const bands = this.bands;
    const minima = this.minima;
    for (let band = 0; band < bands; band++) {
      let least = minima[band];
      if (this.blocks > 1) {
        minima[(2 + this.oldestBlock) * bands + band] = least;
        for (let block = 0; block < this.blocks; block++)
          least = Math.min(least, minima[(2 + block) * bands + band]);
      }
      minima[bands + band] = least;
      minima[band] = UNKNOWN;
    }
    this.oldestBlock = (this.oldestBlock + 1) % this.blocks;
    this.frames = 0;
  }
}
