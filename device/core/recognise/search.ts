import { type i32, quotient } from "../intrinsics.ts";
import { BANDS, TAKE_BACKGROUND_AT, TAKE_BANDS_AT, TAKE_LEVEL_AT } from "./format.ts";
import { MAX_COMMANDS } from "./limits.ts";
import { Mask, Pattern } from "./pattern.ts";
import { SetIndex } from "./set-index.ts";
import { FAR, Warp } from "./warp.ts";

/** The commands that are compared in full: the nearest, and those that it is held against. */
export const SHORTLIST = 4;
/** The first pass sees each take as this many points. */
const SKIM_POINTS = 10;
const SKIM_REACH = 2;
/** The second sees each step, or each two or three of an utterance that has more than this. */
const MOST_POINTS = 48;
const REACH = 8;
const SLACK = 2;
/** Nobody says a word twice as fast as they taught it. */
const LENGTH_RATIO = 2;
/** The spread of a command is measured on no more pairs of takes than this. */
const MOST_PAIRS = 2;
/** Making a point takes as long as comparing this many pairs of them. */
const CELLS_PER_POINT = 9;

const STAGE_PREPARE = 0;
const STAGE_SKIM = 1;
const STAGE_COMPARE = 2;
const STAGE_MIRROR = 3;
const STAGE_SPREAD = 4;
const STAGE_DONE = 5;

/**
 * Measures how far an utterance is from the commands of a set, a take at a time, so that the work can be shared among
 * frames. It skims all takes, compares those of a shortlist in full, and then examines the nearest command.
 */
export class Search {
  /** The shortlist, nearest first, and each one's distance. */
  listed: i32 = 0;
  readonly commands = new Int32Array(SHORTLIST);
  readonly distances = new Int32Array(SHORTLIST);
  /** The place in the shortlist of the command that was examined. */
  examined: i32 = 0;
  /** The distance to its nearest take played backwards: the same voice and sounds, but another word. */
  mirrored: i32 = 0;
  /** The mean distance between its takes, or 0 if it has only one. */
  spread: i32 = 0;
  /** The work of the last call of `advance`, in pairs of points. */
  cells: i32 = 0;

  readonly index = new SetIndex();
  private readonly mask = new Mask();
  private readonly heard = new Pattern();
  private readonly taught = new Pattern();
  private readonly warp = new Warp();
  private readonly skimmed = new Int32Array(MAX_COMMANDS);
  private readonly nearestTakes = new Uint8Array(MAX_COMMANDS);
  private stage: i32 = STAGE_DONE;
  private wanted: i32 = -1;
  private stride: i32 = 1;
  /** The command or the place in the shortlist that is in hand, its take, and its distances so far. */
  private item: i32 = 0;
  private take: i32 = 0;
  private least: i32 = FAR;
  private sum: i32 = 0;

  /** The command `wanted`, unless it is −1, is shortlisted however far it is. */
  begin(wanted: i32): void {
    this.wanted = wanted;
    this.listed = 0;
    this.enter(STAGE_PREPARE);
  }

  /** Goes on to examine another command of the shortlist. */
  examine(place: i32): void {
    this.examined = place;
    this.enter(STAGE_MIRROR);
  }

  /** Does the next piece of work, and says whether that was the last. */
  advance(utterance: Uint8Array, set: Uint8Array, length: i32): boolean {
    this.cells = 0;
    if (this.stage === STAGE_PREPARE) this.prepare(utterance, set, length);
    else if (this.stage === STAGE_SKIM) this.skim(utterance, set, length);
    else if (this.stage === STAGE_COMPARE) this.compare(set, length);
    else if (this.stage === STAGE_MIRROR) this.mirror(utterance, set, length);
    else if (this.stage === STAGE_SPREAD) this.measureSpread(set, length);
    return this.stage === STAGE_DONE;
  }

  private enter(stage: i32): void {
    this.stage = stage;
    this.item = 0;
    this.take = 0;
    this.least = FAR;
    this.sum = 0;
  }

  /** The mask is the utterance's background, or the takes' mean one where that is the louder. */
  private prepare(utterance: Uint8Array, set: Uint8Array, length: i32): void {
    const index = this.index;
    const mask = this.mask;
    const sums = this.skimmed;
    let takes = 0;
    index.read(set, length);
    sums.fill(0, 0, BANDS);
    mask.bands = utterance[TAKE_BANDS_AT];
    for (let command = 0; command < index.commands; command++) {
      for (let take = 0; take < index.takes[command]; take++) {
        const at = index.find(set, length, command, take);
        if (at < 0) continue;
        takes++;
        mask.bands = Math.min(mask.bands, set[at + TAKE_BANDS_AT]);
        for (let band = 0; band < BANDS; band++)
          sums[band] += set[at + TAKE_BACKGROUND_AT + band] - set[at + TAKE_LEVEL_AT];
      }
    }
    for (let band = 0; band < BANDS; band++) {
      const own = utterance[TAKE_BACKGROUND_AT + band] - utterance[TAKE_LEVEL_AT];
      mask.levels[band] = Math.max(own, quotient(sums[band], takes));
    }
    this.stride = quotient(utterance[0] + MOST_POINTS - 1, MOST_POINTS);
    this.heard.shape(utterance, 0, SKIM_POINTS, mask, false);
    this.cells = 2 * takes + CELLS_PER_POINT * SKIM_POINTS;
    this.enter(takes > 0 ? STAGE_SKIM : STAGE_DONE);
  }

  private skim(utterance: Uint8Array, set: Uint8Array, length: i32): void {
    const command = this.item;
    const at = this.index.find(set, length, command, this.take);
    if (at >= 0 && set[at] <= LENGTH_RATIO * utterance[0] && utterance[0] <= LENGTH_RATIO * set[at]) {
      this.taught.shape(set, at, SKIM_POINTS, this.mask, false);
      const distance = this.warp.distance(this.taught, this.heard, SKIM_REACH, 0);
      this.least = Math.min(this.least, distance);
      this.cells = this.warp.cells + CELLS_PER_POINT * SKIM_POINTS + set[at];
    }
    this.take++;
    if (this.take < this.index.takes[command]) return;
    this.skimmed[command] = command === this.wanted ? 0 : this.least;
    this.nextItem();
    if (this.item < this.index.commands) return;
    this.shortlist();
    if (this.listed > 0) this.shapeInFull(this.heard, utterance, 0, false);
    this.enter(this.listed > 0 ? STAGE_COMPARE : STAGE_DONE);
  }

  private nextItem(): void {
    this.item++;
    this.take = 0;
    this.least = FAR;
    this.sum = 0;
  }

  private shortlist(): void {
    const skimmed = this.skimmed;
    while (this.listed < SHORTLIST) {
      let best = 0;
      for (let command = 1; command < this.index.commands; command++)
        if (skimmed[command] < skimmed[best]) best = command;
      if (skimmed[best] === FAR) return;
      skimmed[best] = FAR;
      this.commands[this.listed] = best;
      this.listed++;
    }
  }

  private shapeInFull(pattern: Pattern, bytes: Uint8Array, at: i32, backwards: boolean): void {
    pattern.shape(bytes, at, quotient(bytes[at], this.stride), this.mask, backwards);
    this.cells += CELLS_PER_POINT * pattern.count;
  }

  /** From `heard` to a take. */
  private distanceTo(set: Uint8Array, length: i32, command: i32, take: i32, backwards: boolean): i32 {
    const at = this.index.find(set, length, command, take);
    if (at < 0) return FAR;
    this.shapeInFull(this.taught, set, at, backwards);
    const distance = this.warp.distance(this.taught, this.heard, REACH, SLACK);
    this.cells += this.warp.cells;
    return distance;
  }

  /** A command's distance lies midway between that of its nearest take and the mean of all. */
  private compare(set: Uint8Array, length: i32): void {
    const command = this.commands[this.item];
    const distance = this.distanceTo(set, length, command, this.take, false);
    if (distance <= this.least) this.nearestTakes[command] = this.take;
    this.least = Math.min(this.least, distance);
    this.sum += distance;
    this.take++;
    if (this.take < this.index.takes[command]) return;
    const total = (this.least + quotient(this.sum, this.take)) >> 1;
    let place = this.item;
    for (; place > 0 && this.distances[place - 1] > total; place--) {
      this.commands[place] = this.commands[place - 1];
      this.distances[place] = this.distances[place - 1];
    }
    this.commands[place] = command;
    this.distances[place] = total;
    this.nextItem();
    if (this.item === this.listed) this.examine(0);
  }

  private mirror(utterance: Uint8Array, set: Uint8Array, length: i32): void {
    const command = this.commands[this.examined];
    // Measuring the spread of the nearest command has overwritten the utterance's pattern.
    if (this.examined > 0) this.shapeInFull(this.heard, utterance, 0, false);
    this.mirrored = this.distanceTo(set, length, command, this.nearestTakes[command], true);
    this.spread = 0;
    this.enter(this.index.takes[command] > 1 ? STAGE_SPREAD : STAGE_DONE);
  }

  /** The first take against the next ones. It is measured anew each time, as the mask changes it. */
  private measureSpread(set: Uint8Array, length: i32): void {
    const command = this.commands[this.examined];
    const take = this.take;
    this.take++;
    if (take === 0) {
      const at = this.index.find(set, length, command, 0);
      if (at >= 0) this.shapeInFull(this.heard, set, at, false);
      return;
    }
    const distance = this.distanceTo(set, length, command, take, false);
    this.sum += distance;
    if (this.take < this.index.takes[command] && take < MOST_PAIRS) return;
    this.spread = Math.max(quotient(this.sum, take), 1);
    this.enter(STAGE_DONE);
  }
}
