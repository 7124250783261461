// The second stage of Karpov et al.: equation 5 inside a group.
//
// The paper takes the minimum and maximum of the whole group, so that one threshold must serve loud and
// soft words alike. Here they are those of each dip and the peak before it. A dip is a gap if the profile
// climbs back over that threshold; a weak last syllable does not, and stays with its word.
import { round } from "../../dsp/math.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import type { EntropyContour } from "./contour.ts";

/** Turns of the profile that are smaller than this, a third of a bit, are ripple. */
const LEAST_TURN_STEPS = 4;
/** A dip's floor reaches this many steps, plus this share of its depth, over its minimum. */
const FLOOR_STEPS = 3.0;
const FLOOR_SHARE = 0.1;
/** The consonants in a dip mostly begin the next word, so the boundary lies only just past the floor's start. */
const BOUNDARY_FRAMES = 1.0;
const BOUNDARY_SHARE = 0.1;
/** How far back the start of a gap is looked for. */
export const LONGEST_DIP_FRAMES = 100;

/** Equation 5. */
export function thresholdBetween(min: f32, max: f32, k: f32): f32 {
  return min + (max - min) * k;
}

export class DipFinder {
  private readonly k: f32;
  private readonly gapFrames: i32;
  /** The peak before the dip, the dip's minimum, and the highest value since. */
  private peak: i32 = 0;
  private minimum: i32 = 0;
  private nextPeak: i32 = 0;
  private framesSinceMinimum: i32 = 0;
  private framesSincePeak: i32 = 0;
  private framesSinceNextPeak: i32 = 0;
  private rising = true;
  private decided = true;

  constructor(k: f32, gapFrames: i32) {
    this.k = k;
    this.gapFrames = gapFrames;
  }

  beginGroup(): void {
    this.nextPeak = 0;
    this.rising = true;
    this.decided = true;
  }

  /** Takes a group's frames in order. If this one ends a gap, gives the age at which a word begins, else −1. */
  step(contour: EntropyContour, age: i32): i32 {
    const value = contour.at(age);
    this.followTurns(value);
    const threshold = thresholdBetween(this.minimum, this.peak, this.k);
    if (!this.rising || this.decided || value < threshold) return -1;
    this.decided = true;

    const minimumAge = age + this.framesSinceMinimum;
    const peakAge = age + this.framesSincePeak;
    let gapAge = minimumAge;
    while (gapAge < peakAge && contour.at(gapAge + 1) < threshold) gapAge++;
    if (gapAge - age < this.gapFrames) return -1;

    const floor = thresholdBetween(this.minimum, this.peak, FLOOR_SHARE) + FLOOR_STEPS;
    let floorAge = minimumAge;
    while (floorAge < peakAge && contour.at(floorAge + 1) <= floor) floorAge++;
    return Math.max(floorAge - round(BOUNDARY_FRAMES + BOUNDARY_SHARE * (floorAge - age)), age);
  }

  private followTurns(value: i32): void {
    this.framesSinceMinimum = Math.min(this.framesSinceMinimum + 1, LONGEST_DIP_FRAMES);
    this.framesSincePeak = Math.min(this.framesSincePeak + 1, LONGEST_DIP_FRAMES);
    this.framesSinceNextPeak = Math.min(this.framesSinceNextPeak + 1, LONGEST_DIP_FRAMES);
    if (this.rising && value < this.nextPeak - LEAST_TURN_STEPS) {
      this.rising = false;
      this.decided = false;
      this.peak = this.nextPeak;
      this.framesSincePeak = this.framesSinceNextPeak;
      this.minimum = this.peak;
    }
    if (!this.rising && value < this.minimum) {
      this.minimum = value;
      this.framesSinceMinimum = 0;
    } else if (value > (this.rising ? this.nextPeak : this.minimum + LEAST_TURN_STEPS)) {
      this.rising = true;
      this.nextPeak = value;
      this.framesSinceNextPeak = 0;
    }
  }
}
