// Word boundaries in two stages, after Karpov et al.
import { EntropyProfile } from "../entropy/profile.ts";
import type { WeightingFilter } from "../entropy/weighting.ts";
import { type f32, type i32, toInt } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";

const BINS = 128;
const WINDOW_FRAMES = 200;
const STEPS_PER_BIT = 32;
const OLDEST_AGE = 0x3fffffff;

export class WordSplitter {
  wordStartAge: i32 = 0;
  wordEndAge: i32 = 0;
  private readonly groupK: f32;
  private readonly splitK: f32;
  private readonly groupFrames: i32;
  private readonly splitFrames: i32;
  private readonly profile = new EntropyProfile(BINS);
  private readonly ring: Uint8Array;
  private readonly size: i32;
  private newest: i32 = 0;
  private active = false;
  private closed = false;
  private startAge: i32 = 0;
  private cursorAge: i32 = 0;
  private endAge: i32 = 0;
  private gapEndAge: i32 = 0;

  constructor(settings: Settings, maxAgeFrames: i32) {
    this.groupK = settings.wordGroupK;
    this.splitK = settings.wordSplitK;
    this.groupFrames = settings.wordGroupFrames;
    this.splitFrames = settings.wordSplitFrames;
    this.size = maxAgeFrames + WINDOW_FRAMES + 2;
    this.ring = new Uint8Array(this.size);
  }

  push(weighting: WeightingFilter, narrow: Float32Array): void {
    this.profile.push(weighting.energyDb > 0 ? weighting.samples : narrow);
    this.newest = (this.newest + 1) % this.size;
    this.ring[this.newest] = toInt(this.profile.entropy * STEPS_PER_BIT);
    if (!this.active) return;
    this.startAge = Math.min(this.startAge + 1, OLDEST_AGE);
    this.cursorAge++;
    this.endAge++;
  }

  open(age: i32): void {
    this.active = true;
    this.closed = false;
    this.startAge = age;
    this.cursorAge = age;
    this.endAge = age;
  }

  extend(age: i32): void {
    this.endAge = Math.min(this.endAge, age);
  }

  close(): void {
    this.closed = true;
  }

  nextWord(): boolean {
    while (this.active && (this.closed || this.cursorAge - this.endAge >= WINDOW_FRAMES)) {
      const last = Math.max(this.endAge, this.cursorAge - WINDOW_FRAMES);
      const pause = this.findGap(last, this.groupK, this.groupFrames);
      const pauseEnd = this.gapEndAge;
      let gap = this.findGap(pause < 0 ? last : pause + 1, this.splitK, this.splitFrames);
      if (gap < 0) {
        gap = pause;
        this.gapEndAge = pauseEnd;
      }
      this.wordStartAge = this.startAge;
      if (gap >= 0) {
        this.wordEndAge = gap + 1;
        this.startAge = this.gapEndAge;
        this.cursorAge = this.gapEndAge;
        return true;
      }
      if (this.closed && last === this.endAge) {
        this.wordEndAge = last;
        this.active = false;
        return true;
      }
      this.cursorAge -= WINDOW_FRAMES >> 1;
    }
    return false;
  }

  private at(age: i32): i32 {
    return this.ring[(this.newest + this.size - (age % this.size)) % this.size];
  }

  private findGap(last: i32, k: f32, frames: i32): i32 {
    let low = 255;
    let high = 0;
    for (let age = this.cursorAge; age >= last; age--) {
      low = Math.min(low, this.at(age));
      high = Math.max(high, this.at(age));
    }
    const threshold = low + (high - low) * k;
    let above = -1;
    for (let age = this.cursorAge; age >= last; age--) {
      if (this.at(age) < threshold) continue;
      if (above - age > frames) {
        this.gapEndAge = age;
        return above - 1;
      }
      above = age;
    }
    return -1;
  }
}
