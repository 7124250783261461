// A take as it is compared: mel cepstra with their slopes, and the F0 contour.
//
// Noise hides the weak parts of a word. So whatever is compared is first brought to one level, and then put under one
// background, the mask, after Klatt's "A digital filter bank for spectral matching". What is hidden in one is then hidden in all.
import { clampInt, cosTurns, exp2, log2, round } from "../dsp/math.ts";
import { type i32, quotient, tabulate } from "../intrinsics.ts";
import {
  BANDS,
  DEEPEST,
  STEP_BYTES,
  STEP_DEPTHS_AT,
  STEP_PITCH_AT,
  STEP_VOICING_AT,
  TAKE_BACKGROUND_AT,
  TAKE_HEAD_BYTES,
  TAKE_LEVEL_AT,
  TICKS_PER_DEPTH,
} from "./format.ts";
import { levelLess, levelSum } from "./ticks.ts";

export const MAX_POINTS = 60;
/** A point: the cepstra, their slopes, F0, its slope, and how far F0 is to be trusted. */
export const CEPSTRA = 13;
export const POINT_PITCH_AT = 2 * CEPSTRA;
export const POINT_GLIDE_AT = POINT_PITCH_AT + 1;
export const POINT_TRUST_AT = POINT_GLIDE_AT + 1;
export const POINT_SIZE = POINT_TRUST_AT + 1;
export const FULL_TRUST = 12;

/** Nothing counts as more than 55 dB under the speech, or 5 dB under the mask. */
export const RANGE_TICKS = 110;
const UNDER_MASK_TICKS = 10;
/** About the middle of that range, which keeps the first cepstrum within a byte. */
const MIDDLE_TICKS = -64;
/** Noise alone reaches a voicing of 6 dB. */
const NOISE_VOICING_TICKS = 12;
/** A larger change of F0 over two steps is an error, in quarter tones. */
const STEEPEST_GLIDE = 6;
const PAIRS = BANDS >> 1;
/** The weight of the first cepstrum, which is the level, and the power of its number that weights each other one. */
const LEVEL_WEIGHT = 0.6;
const LIFTER = 0.45;
const COSINE_SHIFT = 8;
const COSINE_ONE = 36;

function cosineAt(index: i32): i32 {
  const order = quotient(index, PAIRS);
  const weight = order === 0 ? LEVEL_WEIGHT : exp2(LIFTER * log2(order));
  return round(COSINE_ONE * weight * cosTurns((order * ((index % PAIRS) + 0.5)) / (2 * BANDS)));
}

/** The first half of each cosine. The second mirrors it, with the sign changed if its number is odd. */
const COMMANDS_COSINES = tabulate(Int8Array, CEPSTRA * PAIRS, cosineAt);

/** The background that all patterns of one comparison get, and the scratch space for making them. */
export class Mask {
  /** In ticks over the level of the speech. */
  readonly levels = new Int16Array(BANDS);
  /** The bands that all takes have. */
  bands: i32 = BANDS;
  private readonly added = new Int16Array(BANDS);
  private readonly work = new Int16Array(BANDS);
  private readonly folded = new Int16Array(BANDS);

  /** Works out what the take at `at` lacks of this background. */
  fitTo(bytes: Uint8Array, at: i32): void {
    for (let band = 0; band < BANDS; band++) {
      const own = bytes[at + TAKE_BACKGROUND_AT + band] - bytes[at + TAKE_LEVEL_AT];
      this.added[band] = levelLess(this.levels[band], own);
    }
  }

  /** Writes the cepstra of the mean of `count` steps, of a take with this level. */
  describe(bytes: Uint8Array, at: i32, count: i32, level: i32, points: Int8Array, to: i32): void {
    const work = this.work;
    const folded = this.folded;
    let top = 0;
    work.fill(0, 0, BANDS);
    for (let step = at; step < at + count * STEP_BYTES; step += STEP_BYTES) {
      top += bytes[step] - level;
      for (let pair = 0; pair < PAIRS; pair++) {
        const depths = bytes[step + STEP_DEPTHS_AT + pair];
        work[2 * pair] += depths & DEEPEST;
        work[2 * pair + 1] += depths >> 4;
      }
    }
    const share = quotient(4096, count);
    for (let band = 0; band < BANDS; band++) {
      const masked = levelSum(((top - TICKS_PER_DEPTH * work[band]) * share) >> 12, this.added[band]);
      const least = Math.max(this.levels[band] - UNDER_MASK_TICKS, -RANGE_TICKS);
      work[band] = band < this.bands ? Math.max(masked, least) - MIDDLE_TICKS : 0;
    }
    for (let pair = 0; pair < PAIRS; pair++) {
      folded[pair] = work[pair] + work[BANDS - 1 - pair];
      folded[PAIRS + pair] = work[pair] - work[BANDS - 1 - pair];
    }
    for (let order = 0; order < CEPSTRA; order++) {
      const half = (order & 1) * PAIRS;
      let sum = 1 << (COSINE_SHIFT - 1);
      for (let pair = 0; pair < PAIRS; pair += 2) {
        sum += COMMANDS_COSINES[order * PAIRS + pair] * folded[half + pair];
        sum += COMMANDS_COSINES[order * PAIRS + pair + 1] * folded[half + pair + 1];
      }
      points[to + order] = clampInt(sum >> COSINE_SHIFT, -127, 127);
    }
  }
}

function trustOf(bytes: Uint8Array, step: i32): i32 {
  return clampInt(bytes[step + STEP_VOICING_AT] - NOISE_VOICING_TICKS, 0, FULL_TRUST);
}

/** The change of F0 across a step in eighth tones, as far as both ends are trusted. */
function glideOf(bytes: Uint8Array, step: i32): i32 {
  const change = bytes[step + STEP_BYTES + STEP_PITCH_AT] - bytes[step - STEP_BYTES + STEP_PITCH_AT];
  const trust = Math.min(trustOf(bytes, step - STEP_BYTES), trustOf(bytes, step + STEP_BYTES));
  return quotient(2 * clampInt(change, -STEEPEST_GLIDE, STEEPEST_GLIDE) * trust, FULL_TRUST);
}

export class Pattern {
  readonly points = new Int8Array(MAX_POINTS * POINT_SIZE);
  count: i32 = 0;

  /** Describes the take at `at` in `wanted` points, or as near to that as it and the memory allow. */
  shape(bytes: Uint8Array, at: i32, wanted: i32, mask: Mask, backwards: boolean): void {
    const steps = bytes[at];
    const first = at + TAKE_HEAD_BYTES;
    const count = Math.min(clampInt(wanted, 1, MAX_POINTS), steps);
    this.count = count;
    mask.fitTo(bytes, at);
    for (let point = 0; point < count; point++) {
      const from = quotient(point * steps, count);
      const span = quotient((point + 1) * steps, count) - from;
      const to = (backwards ? count - 1 - point : point) * POINT_SIZE;
      mask.describe(bytes, first + from * STEP_BYTES, span, bytes[at + TAKE_LEVEL_AT], this.points, to);
      const middle = from + (span >> 1);
      const step = first + middle * STEP_BYTES;
      this.points[to + POINT_PITCH_AT] = Math.min(bytes[step + STEP_PITCH_AT], 127);
      this.points[to + POINT_TRUST_AT] = trustOf(bytes, step);
      const glide = middle > 0 && middle < steps - 1 ? glideOf(bytes, step) : 0;
      this.points[to + POINT_GLIDE_AT] = backwards ? -glide : glide;
    }
    for (let order = 0; order < CEPSTRA; order++) this.finish(order);
  }

  /** Adds a cepstrum's slopes over five points, and takes out half its mean, which is partly the microphone's. */
  private finish(order: i32): void {
    const points = this.points;
    const last = (this.count - 1) * POINT_SIZE + order;
    let sum = 0;
    for (let at = order; at <= last; at += POINT_SIZE) sum += points[at];
    const halfMean = quotient(sum, 2 * this.count);
    let own = points[order];
    let before = own;
    let earlier = own;
    let after = points[Math.min(order + POINT_SIZE, last)];
    for (let at = order; at <= last; at += POINT_SIZE) {
      const later = points[Math.min(at + 2 * POINT_SIZE, last)];
      points[at + CEPSTRA] = clampInt((3 * (after - before) + 2 * (later - earlier) + 4) >> 3, -127, 127);
      points[at] = clampInt(own - halfMean, -127, 127);
      earlier = before;
      before = own;
      own = after;
      after = later;
    }
  }
}
