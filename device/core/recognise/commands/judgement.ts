// From distances to the logarithm of the odds that a command was said. A distance means little by itself, as noise and
// the words themselves change its scale, so it is held against the other commands and the command's own takes.
// training/commands fits the weights and the thresholds, and reads the places of both from here.
import { clamp, log2 } from "../../dsp/math.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { type Nearness, type Ranking, RIVALS } from "./ranking.ts";
import { COMMANDS_JUDGEMENT } from "./weights.ts";

// The cues. Distances and lengths count in octaves.
export const CUE_ONE = 0;
export const CUE_DISTANCE = 1;
export const CUE_WORST = 2;
export const CUE_SPREAD = 3;
export const CUE_POINTS = 4;
/** One wrong word hardly moves a long phrase's distance, so there its worst stretch counts for more. */
export const CUE_LONG_WORST = 5;
export const CUE_HASTE = 6;
export const CUE_CONTRAST = 7;
export const CUE_UNCOVERED = 8;
export const CUE_RIVALS = 9;
/** A path can lay the end of a take over silence. So where the end of speech is clear, the take is held against its length too. */
export const CUE_SHORTFALL = 10;
/** Noise and a room spoil all of a match. Where one stretch is near and another is not, a syllable was wrong. */
export const CUE_BEST = 11;
/** The device was heard beside it, so the echo suppressor has taken some of it. */
export const CUE_ECHO = 12;
export const CUE_COUNT = 13;
// The table has their weights for a command that is alone, then for one with all its rivals, and then these.
export const USUAL_SPREAD: i32 = 2 * CUE_COUNT;
export const USUAL_RIVAL: i32 = USUAL_SPREAD + 1;
export const WAKE_THRESHOLD: i32 = USUAL_SPREAD + 2;
export const UNLIKE_THRESHOLD: i32 = USUAL_SPREAD + 3;
export const SAME_THRESHOLD: i32 = USUAL_SPREAD + 4;
export const JUDGEMENT_ONE = 128;

/** Takes may be copies, or far apart. Their spread counts as no further than this factor from the usual, and a match as no nearer. */
const SPREAD_RANGE = 1.5;
/** A word has about 2 to this many points. */
const WORD_OCTAVES = 4;
/** More contrast, from the word's peak to the background, makes no difference. */
export const CLEAR_DB = 36;

export class Judge {
  private readonly table: Int16Array = COMMANDS_JUDGEMENT;

  constant(place: i32): f32 {
    return this.table[place] * (1 / JUDGEMENT_ONE);
  }

  /** Sets the cues as if the command were the only one, all the speech its own, and the device silent. */
  describe(nearness: Nearness, contrastDb: f32, cues: Float32Array): void {
    const usual = this.constant(USUAL_SPREAD);
    const spread =
      nearness.spread > 0 ? clamp(nearness.spread, usual / SPREAD_RANGE, usual * SPREAD_RANGE) : usual;
    cues[CUE_ONE] = 1;
    cues[CUE_DISTANCE] = log2(Math.max(nearness.distance, usual / SPREAD_RANGE) + 1);
    cues[CUE_WORST] = log2(Math.max(nearness.worst, usual) + 1);
    cues[CUE_BEST] = log2(Math.max(nearness.best, usual / (SPREAD_RANGE * SPREAD_RANGE)) + 1);
    cues[CUE_SPREAD] = log2(spread);
    cues[CUE_POINTS] = log2(nearness.points);
    cues[CUE_LONG_WORST] =
      (cues[CUE_WORST] - cues[CUE_DISTANCE]) * Math.max(cues[CUE_POINTS] - WORD_OCTAVES, 0);
    cues[CUE_HASTE] = Math.max(log2(nearness.points / Math.max(nearness.span, 1)), 0);
    cues[CUE_CONTRAST] = Math.min(contrastDb * (1 / CLEAR_DB), 1);
    cues[CUE_UNCOVERED] = 0;
    cues[CUE_RIVALS] = 0;
    cues[CUE_ECHO] = 0;
    this.addSpoken(nearness.span, cues);
  }

  /** So many of the match's steps were speech. */
  addSpoken(steps: f32, cues: Float32Array): void {
    const clarity = cues[CUE_CONTRAST] * cues[CUE_CONTRAST];
    cues[CUE_SHORTFALL] = clarity * Math.max(cues[CUE_POINTS] - log2(Math.max(steps, 1)), 0);
  }

  /** Returns the share of the rivals that are there. */
  addRivals(ranking: Ranking, cues: Float32Array): f32 {
    let sum = (RIVALS + 1 - ranking.ranked) * this.constant(USUAL_RIVAL);
    for (let place = 1; place < ranking.ranked; place++) sum += ranking.distances[place];
    cues[CUE_RIVALS] = log2(sum * (1 / RIVALS) + 1);
    return (ranking.ranked - 1) * (1 / RIVALS);
  }

  /** It is 0 at the default threshold for naming. */
  marginOf(cues: Float32Array, rivalled: f32): f32 {
    let margin: f32 = 0;
    for (let cue = 0; cue < CUE_COUNT; cue++)
      margin += ((1 - rivalled) * this.constant(cue) + rivalled * this.constant(CUE_COUNT + cue)) * cues[cue];
    return margin;
  }
}
