// Tells the rest of a talker's speech, which a command must not leave unexplained, from noise and fainter voices.
import { clamp, clampInt, round } from "../../dsp/math.ts";
import { SILENCE_DB } from "../../frames.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import type { Signals } from "../../signals.ts";

/** Levels are kept for every four frames, and enough of them for the longest command. Their count is a power of two. */
const BLOCK_SHIFT = 2;
const BLOCK_FRAMES = 1 << BLOCK_SHIFT;
const KEPT_BLOCKS = 256;
/** Speech this near to a command counts against it, but for the block next to each end. */
const BESIDE_FRAMES = 48;
/** What was heard from there up to this far before is the background. */
const BACKGROUND_FRAMES = 200;
/** A sound counts if it is this far over that background; always within the first depth of the peak, and never under the second. */
const OVER_BACKGROUND_DB = 2;
const ALWAYS_DB = 8;
const NEVER_DB = 18;
const FADING_DB = 4;
const MOST_BLOCKS = 8;

export class RecentLevels {
  private readonly blocksDb = new Uint8Array(KEPT_BLOCKS);
  private newest: i32 = 0;
  /** The frames that the newest block lacks. */
  private lacking: i32 = 0;
  private blocks: i32 = 0;

  push(signals: Signals): void {
    if (signals.opening) this.blocks = 0;
    if (this.lacking === 0 || signals.opening) {
      this.newest = (this.newest + 1) % KEPT_BLOCKS;
      this.blocks = Math.min(this.blocks + 1, KEPT_BLOCKS);
      this.blocksDb[this.newest] = 0;
      this.lacking = BLOCK_FRAMES;
    }
    this.lacking--;
    const levelDb = clampInt(round(signals.energyDb - SILENCE_DB), 0, 255);
    this.blocksDb[this.newest] = Math.max(this.blocksDb[this.newest], levelDb);
  }

  /** From the peak between these ages to the quietest block of them and of the background before. */
  contrastDb(startAge: i32, endAge: i32): i32 {
    let lowest = 255;
    for (let back = this.backOf(endAge); back <= this.backOf(startAge + BACKGROUND_FRAMES); back++)
      lowest = Math.min(lowest, this.at(back));
    return this.highest(startAge, endAge) - lowest;
  }

  /** How many blocks of the talker's own lie beside a command, within the utterance from `firstAge` to `lastAge`. */
  uncovered(startAge: i32, endAge: i32, firstAge: i32, lastAge: i32): f32 {
    const peakDb = this.highest(startAge, endAge);
    const backgroundDb = this.highest(startAge + BACKGROUND_FRAMES, startAge + BESIDE_FRAMES);
    const leastDb = clampInt(backgroundDb + OVER_BACKGROUND_DB, peakDb - NEVER_DB, peakDb - ALWAYS_DB);
    const before = this.blocksOver(
      leastDb,
      Math.min(startAge + BESIDE_FRAMES, firstAge),
      startAge + 2 * BLOCK_FRAMES,
    );
    const after = this.blocksOver(
      leastDb,
      endAge - 2 * BLOCK_FRAMES,
      Math.max(endAge - BESIDE_FRAMES, lastAge),
    );
    return Math.min(before + after, MOST_BLOCKS);
  }

  private blocksOver(leastDb: i32, fromAge: i32, toAge: i32): f32 {
    let blocks: f32 = 0;
    for (let age = toAge; age <= fromAge; age += BLOCK_FRAMES)
      blocks += clamp(0.5 + (this.at(this.backOf(age)) - leastDb) * (1 / FADING_DB), 0, 1);
    return blocks;
  }

  private highest(fromAge: i32, toAge: i32): i32 {
    let highest = 0;
    for (let back = this.backOf(toAge); back <= this.backOf(fromAge); back++)
      highest = Math.max(highest, this.at(back));
    return highest;
  }

  /** Ages outside the run give its first block, or its last. */
  private backOf(age: i32): i32 {
    return clampInt((age + this.lacking) >> BLOCK_SHIFT, 0, this.blocks - 1);
  }

  private at(back: i32): i32 {
    return this.blocksDb[(this.newest - back) & (KEPT_BLOCKS - 1)];
  }
}
