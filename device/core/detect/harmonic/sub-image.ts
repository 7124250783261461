// Step 1 of Zhang and Peng, "Robust Speech End-Point Detection and F0 Extraction by Applying Image
// Processing Techniques": the spectrogram is cut into sub-images of 25 frames that overlap by 6.
//
// Departures: a frame is 10 ms, not 23, which more than halves the delay and lets a line move less from one column to
// the next. A column is 112 bins under 1,750 Hz, where the lines that survive noise lie, and a dot is one byte.
import { clampInt } from "../../dsp/math.ts";
import { type i32, toInt } from "../../intrinsics.ts";

export const SUB_IMAGE_FRAMES = 25;
export const OVERLAP_FRAMES = 6;
export const BINS = 112;
export const BIN_HZ = 15.625;
/** A dot's value for one decibel of contrast. */
export const DOTS_PER_DB = 4;

export class SubImage {
  /** Column after column, oldest first. This is the paper's OrigPartmap: no later step writes to it. */
  readonly dots = new Int8Array(SUB_IMAGE_FRAMES * BINS);
  private columns: i32 = OVERLAP_FRAMES;

  /** Adds a column of the enhanced spectrogram. True when that completes a sub-image. */
  push(contrastDb: Float32Array): boolean {
    const dots = this.dots;
    if (this.columns === SUB_IMAGE_FRAMES) {
      dots.copyWithin(0, (SUB_IMAGE_FRAMES - OVERLAP_FRAMES) * BINS, SUB_IMAGE_FRAMES * BINS);
      this.columns = OVERLAP_FRAMES;
    }
    const at = this.columns * BINS;
    for (let bin = 0; bin < BINS; bin++) {
      dots[at + bin] = clampInt(toInt(contrastDb[bin] * DOTS_PER_DB), -127, 127);
    }
    this.columns++;
    return this.columns === SUB_IMAGE_FRAMES;
  }
}
