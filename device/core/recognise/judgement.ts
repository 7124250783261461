// From distances to a decision. A distance means little by itself, as noise and the words themselves change its scale.
// So it is held against three others under the same mask: to the next nearest commands, to the command's own take
// played backwards, and between the command's takes. The weights are a logistic regression's, on Arabic commands and
// English digits in noise.
import { clamp, log2, sigmoid } from "../dsp/math.ts";
import type { f32 } from "../intrinsics.ts";
import { NARROW_BANDS, TAKE_BACKGROUND_AT, TAKE_LEVEL_AT, TICKS_PER_DB } from "./format.ts";
import { type Search, SHORTLIST } from "./search.ts";
import { levelSum, SILENT_TICKS } from "./ticks.ts";

/** No rival counts as further than this share of the mirrored distance. */
const FURTHEST_RIVAL = 1.3;
/** A rival that the set lacks counts as this share, which keeps a lone wake word from answering to other words. */
const ABSENT_RIVAL = 0.95;
/** The spread as a share of the mirrored distance: its limits, as takes may be copies or far apart, and that of a single take. */
const LEAST_SPREAD = 0.4;
const MOST_SPREAD = 1.0;
const USUAL_SPREAD = 0.55;
const RIVAL_WEIGHT = 0.66;
const MIRROR_WEIGHT = 0.12;
const SPREAD_WEIGHT = 0.1;
/** A background that wavers, as music does, adds to all distances alike, and so narrows every margin. This is for each tick. */
const UNSTEADINESS_WEIGHT = 0.008;
/** More is not noise but speech that went undetected. */
const MOST_UNSTEADINESS = 10.0;
/** Margins are in octaves of distance. At this one, the default threshold, one untaught word in sixteen is accepted. */
const THRESHOLD = -1.12;
/** How far the whole range of sensitivity moves it. */
const THRESHOLD_SPAN = 0.4;
const LOGITS_PER_OCTAVE = 20;
/** Without rivals: three different words in a thousand reach the first, and two true takes in a hundred miss the second. */
const SAME_MARGIN = -0.7;
const UNLIKE_MARGIN = -1.06;
/** The loudest 100 ms of a take must stand this far over the background between 200 Hz and 3.7 kHz. */
const CLEAR_TICKS = 14 * TICKS_PER_DB;

/** The mean distance to the next nearest commands. One that was too long or short to be listed counts as the furthest. */
function rivalDistance(search: Search): f32 {
  let sum: f32 = 0;
  for (let place = 1; place < SHORTLIST; place++) {
    const limit = (place < search.index.commands ? FURTHEST_RIVAL : ABSENT_RIVAL) * search.mirrored;
    sum += place < search.listed ? Math.min(1.0 * search.distances[place], limit) : limit;
  }
  return sum * (1 / (SHORTLIST - 1));
}

/** How much nearer the examined command is than chance would have it. */
function marginOf(search: Search, rivals: f32): f32 {
  const mirrored: f32 = Math.max(search.mirrored, 1);
  const spread =
    search.spread === 0
      ? USUAL_SPREAD * mirrored
      : clamp(search.spread, LEAST_SPREAD * mirrored, MOST_SPREAD * mirrored);
  const reference =
    RIVAL_WEIGHT * log2(rivals) + MIRROR_WEIGHT * log2(mirrored) + SPREAD_WEIGHT * log2(spread);
  return reference - log2(Math.max(search.distances[search.examined], 1));
}

/** From 0 to 1, with 0.5 at the threshold, that the utterance is the nearest command. */
export function confidenceOf(search: Search, unsteadiness: f32, sensitivity: f32): f32 {
  const threshold = THRESHOLD + THRESHOLD_SPAN * (0.5 - sensitivity);
  const allowance = UNSTEADINESS_WEIGHT * Math.min(unsteadiness, MOST_UNSTEADINESS);
  return sigmoid(LOGITS_PER_OCTAVE * (marginOf(search, rivalDistance(search)) + allowance - threshold));
}

export function isSame(search: Search): boolean {
  return marginOf(search, FURTHEST_RIVAL * search.mirrored) >= SAME_MARGIN;
}

export function isUnlike(search: Search): boolean {
  return marginOf(search, FURTHEST_RIVAL * search.mirrored) < UNLIKE_MARGIN;
}

export function isNoisy(take: Uint8Array): boolean {
  let background = SILENT_TICKS;
  for (let band = 1; band < NARROW_BANDS; band++)
    background = levelSum(background, take[TAKE_BACKGROUND_AT + band]);
  return take[TAKE_LEVEL_AT] - background < CLEAR_TICKS;
}
