// Step 3 (section 3): harmonic lines are traced backward and forward from the strongest dots of the sub-image.
//
// Departures: starting dots are taken in a few sweeps of falling strength, as a search for the very strongest
// before each line would cost more than the rest of the method. Traced dots are marked, not erased, which saves
// the copy of the image. The search reaches fewer than four bins up and down, since our frames are closer in
// time, and a dot's frequency is interpolated between bins, since ours are wider.
import { clampInt } from "../../dsp/math.ts";
import { type f32, type i32, quotient, toInt } from "../../intrinsics.ts";
import { BIN_HZ, BINS, DOTS_PER_DB, SUB_IMAGE_FRAMES } from "./sub-image.ts";

/** The paper's GlobalThrd. The image is in contrast, so it need not follow the sub-image's energy. */
const GLOBAL_THRESHOLD = 6;
/** The weakest dot that starts a line in each sweep. */
const SWEEP_THRESHOLDS = new Int32Array([40, 20, 10]);
/** Rule 6a. Noise makes lines of its own, most of them briefer than the window. */
const MIN_LINE_FRAMES = 5;
/** Rule 6b, as a mean over the line. */
const MIN_THICKNESS_BINS = 1.5;
/** Rule 6c, as a mean over the line. The enhanced image already compares a dot with its local area. */
const MIN_CONTRAST_DB = 2.0;
/** Rule 5.4: a line whose step changes by more than this from one frame to the next is saw-shaped. */
const MAX_BEND_BINS = 2;
/** Rule 5.1. The nth harmonic moves n times as far as the first, so the search widens with frequency. */
const REACH_TWO_FROM_BIN = 24;
const REACH_THREE_FROM_BIN = 72;
const MAX_HALF_THICKNESS_BINS = 4;
/** A line's slope is measured over this many frames to either side. */
const SLOPE_REACH_FRAMES = 2;
const FIRST_BIN = 3;
const LAST_BIN = BINS - 3;

/** Noise fills a sub-image with lines. Those traced after this many, the faintest, are left out. */
export const MAX_LINES = 80;
/** The most lines that cross one frame. When there are more, the weakest are the ones left out. */
export const MAX_CROSSINGS = 12;
/** The unit of `Lines.position`. */
export const POSITION_HZ = BIN_HZ / 128;
/** The unit of `Lines.slope`, in those of position. */
export const SLOPE_POSITIONS = 3;

/** The bin of the dot at a position. */
export function binAt(position: i32): i32 {
  return (position + 63) >> 7;
}

const TRACED_WORDS = (SUB_IMAGE_FRAMES * BINS + 31) >> 5;

/** The lines of a sub-image, listed by the frames that they cross. */
export class Lines {
  count: i32 = 0;
  /** How many lines cross each frame. Crossing k of a frame is entry frame · MAX_CROSSINGS + k of the next three. */
  readonly crossings = new Uint8Array(SUB_IMAGE_FRAMES);
  readonly line = new Uint8Array(SUB_IMAGE_FRAMES * MAX_CROSSINGS);
  readonly position = new Int16Array(SUB_IMAGE_FRAMES * MAX_CROSSINGS);
  /** The change of position per frame. */
  readonly slope = new Int8Array(SUB_IMAGE_FRAMES * MAX_CROSSINGS);
  /** One bit for each dot that the paper would have set to zero. */
  private readonly traced = new Int32Array(TRACED_WORDS);
  /** The line in hand: its bin in each frame, and its sums. */
  private readonly path = new Uint8Array(SUB_IMAGE_FRAMES);
  private readonly pathPosition = new Int16Array(SUB_IMAGE_FRAMES);
  private thicknessSum: i32 = 0;
  private strengthSum: i32 = 0;

  detect(dots: Int8Array): void {
    this.count = 0;
    this.crossings.fill(0, 0, SUB_IMAGE_FRAMES);
    this.traced.fill(0, 0, TRACED_WORDS);
    for (let sweep = 0; sweep < SWEEP_THRESHOLDS.length; sweep++) {
      const threshold = SWEEP_THRESHOLDS[sweep];
      // A line that is long enough crosses two of these frames.
      for (let frame = 0; frame < SUB_IMAGE_FRAMES; frame += 2) {
        const column = frame * BINS;
        for (let at = column + FIRST_BIN; at <= column + LAST_BIN; at++) {
          if (dots[at] >= threshold && this.isFreeCrest(dots, at)) this.trace(dots, frame, at - column);
        }
      }
    }
  }

  private isFreeCrest(dots: Int8Array, at: i32): boolean {
    return (
      dots[at] > dots[at - 1] && dots[at] >= dots[at + 1] && ((this.traced[at >> 5] >> (at & 31)) & 1) === 0
    );
  }

  /** Rules 4 to 6. */
  private trace(dots: Int8Array, frame: i32, bin: i32): void {
    this.thicknessSum = 0;
    this.strengthSum = 0;
    this.append(dots, frame, bin);
    const first = this.search(dots, frame, -1);
    const last = this.search(dots, frame, 1);
    const frames = last - first + 1;
    if (frames < MIN_LINE_FRAMES || this.count === MAX_LINES) return;
    if (this.thicknessSum < MIN_THICKNESS_BINS * frames) return;
    if (this.strengthSum < MIN_CONTRAST_DB * DOTS_PER_DB * frames) return;
    this.record(dots, first, last);
  }

  /** Rule 5: follows the line in one direction, and gives the last frame that it reaches. */
  private search(dots: Int8Array, from: i32, direction: i32): i32 {
    let frame = from;
    let bin: i32 = this.path[from];
    let step = 0;
    while (frame + direction >= 0 && frame + direction < SUB_IMAGE_FRAMES) {
      const column = (frame + direction) * BINS;
      const reach = bin < REACH_TWO_FROM_BIN ? 1 : bin < REACH_THREE_FROM_BIN ? 2 : 3;
      const highest = Math.min(bin + reach, LAST_BIN);
      let best = 0;
      let bestStrength = GLOBAL_THRESHOLD - 1;
      for (let next = Math.max(bin - reach, FIRST_BIN); next <= highest; next++) {
        if (dots[column + next] > bestStrength && this.isFreeCrest(dots, column + next)) {
          best = next;
          bestStrength = dots[column + next];
        }
      }
      if (best === 0 || (frame !== from && Math.abs(best - bin - step) > MAX_BEND_BINS)) break;
      step = best - bin;
      bin = best;
      frame += direction;
      this.append(dots, frame, bin);
    }
    return frame;
  }

  /** Rules 5.3 and 5.5. Only a crest can be traced, so marking the crest marks the whole thickness. */
  private append(dots: Int8Array, frame: i32, bin: i32): void {
    const at = frame * BINS + bin;
    const mostUp = Math.min(MAX_HALF_THICKNESS_BINS, BINS - 1 - bin);
    const mostDown = Math.min(MAX_HALF_THICKNESS_BINS, bin);
    let up = 0;
    let down = 0;
    while (up < mostUp && dots[at + up + 1] >= GLOBAL_THRESHOLD) up++;
    while (down < mostDown && dots[at - down - 1] >= GLOBAL_THRESHOLD) down++;
    this.thicknessSum += up + down + 1;
    this.strengthSum += dots[at];
    this.path[frame] = bin;
    this.traced[at >> 5] |= 1 << (at & 31);
  }

  /** The top of the parabola through the line's crest in this frame and its two neighbours. */
  private locate(dots: Int8Array, frame: i32): i32 {
    const bin: i32 = this.path[frame];
    const at = frame * BINS + bin;
    const offset: f32 = (dots[at + 1] - dots[at - 1]) / (4 * dots[at] - 2 * dots[at - 1] - 2 * dots[at + 1]);
    return toInt((bin + offset) * (BIN_HZ / POSITION_HZ));
  }

  private record(dots: Int8Array, first: i32, last: i32): void {
    const positions = this.pathPosition;
    for (let frame = first; frame <= last; frame++) positions[frame] = this.locate(dots, frame);
    for (let frame = first; frame <= last; frame++) {
      if (this.crossings[frame] === MAX_CROSSINGS) continue;
      const before = Math.max(frame - SLOPE_REACH_FRAMES, first);
      const after = Math.min(frame + SLOPE_REACH_FRAMES, last);
      const entry = frame * MAX_CROSSINGS + this.crossings[frame];
      this.line[entry] = this.count;
      this.position[entry] = positions[frame];
      this.slope[entry] = clampInt(
        quotient(positions[after] - positions[before], SLOPE_POSITIONS * (after - before)),
        -127,
        127,
      );
      this.crossings[frame] += 1;
    }
    this.count++;
  }
}
