// Warps the input against all prints of a set, and ranks the commands by how near they have lately been.
import { type f32, type i32, quotient } from "../../intrinsics.ts";
import { MAX_COMMANDS } from "./limits.ts";
import { FURTHEST, type Point } from "./point.ts";
import {
  POINT_BYTES,
  PRINT_FIRST_AT,
  PRINT_HEAD_BYTES,
  PRINT_SPREAD_AT,
  STATES_HEAD,
  STATES_PER_POINT,
  STATES_PER_PRINT,
} from "./prints.ts";
import { advance, bestOf, costOf, NO_PATH, spanOf, worstOf } from "./warp.ts";

export const NO_COMMAND = -1;
/** The nearest command is held against this many others. */
export const RIVALS = 3;
/** What follows a path among the states. */
const EXTREMES = 1;
const KEPT_AGE = 2;

/** How near one command is. */
export class Nearness {
  command: i32 = NO_COMMAND;
  /** For each point: midway between that of its nearest take and the mean of all. */
  distance: f32 = FURTHEST;
  /** The means of its takes' worst stretches, of their best, and of their distances from each other, which is 0 for a single take. */
  worst: f32 = 0;
  best: f32 = 0;
  spread: f32 = 0;
  /** Of the nearest take: its points, the steps that it spans, and how many ago it ended. */
  points: i32 = 0;
  span: i32 = 0;
  age: i32 = 0;

  copy(other: Nearness): void {
    this.command = other.command;
    this.distance = other.distance;
    this.worst = other.worst;
    this.best = other.best;
    this.spread = other.spread;
    this.points = other.points;
    this.span = other.span;
    this.age = other.age;
  }
}

export class Ranking {
  readonly nearest = new Nearness();
  /** That of the command which `wanted.command` names. */
  readonly wanted = new Nearness();
  /** The distances of the nearest commands, in order. Those past `ranked` are no command's. */
  readonly distances = new Float32Array(RIVALS + 1);
  ranked: i32 = 0;
  /** A take's best path is kept for this many steps, and none counts that spans more than the second. */
  keptSteps: i32 = 0;
  longestSpan: i32 = 0;

  // The command in hand.
  private readonly own = new Nearness();
  private takes: i32 = 0;
  private spreads: i32 = 0;
  private sum: f32 = 0;

  /** Takes the input's next point. The arrays belong to script, so nothing in them is trusted to fit. */
  push(point: Point, prints: Uint8Array, length: i32, states: Int32Array, stateCount: i32): void {
    let at = 0;
    let from = STATES_HEAD;
    this.ranked = 0;
    this.takes = 0;
    this.own.command = NO_COMMAND;
    this.nearest.command = NO_COMMAND;
    while (at + PRINT_HEAD_BYTES <= length && prints[at] > 0) {
      const end = at + PRINT_HEAD_BYTES + prints[at] * POINT_BYTES;
      const stateEnd = from + STATES_PER_PRINT + prints[at] * STATES_PER_POINT;
      if (end > length || stateEnd > stateCount) break;
      if (at === 0 || prints[at + PRINT_FIRST_AT] > 0) this.nextCommand();
      if (this.own.command === MAX_COMMANDS) break;
      const newest = advance(point, prints, at, states, from + STATES_PER_PRINT);
      this.keep(states, newest, from);
      this.count(states, from, prints[at], prints[at + PRINT_SPREAD_AT]);
      at = end;
      from = stateEnd;
    }
    this.nextCommand();
  }

  private keep(states: Int32Array, newest: i32, at: i32): void {
    const age = Math.min(states[at + KEPT_AGE], this.keptSteps) + 1;
    const stale = age > this.keptSteps || spanOf(states[at]) + age > this.longestSpan;
    const allowed = spanOf(states[newest]) <= this.longestSpan ? states[newest] : NO_PATH;
    states[at + KEPT_AGE] = age;
    if (!stale && states[at] < allowed) return;
    states[at] = allowed;
    states[at + EXTREMES] = states[newest + EXTREMES];
    states[at + KEPT_AGE] = 0;
  }

  private count(states: Int32Array, at: i32, points: i32, spread: i32): void {
    const path = states[at];
    const own = this.own;
    if (spread > 0) this.spreads++;
    own.spread += spread;
    if (path >= NO_PATH) return;
    const distance = costOf(path) / points;
    if (this.takes === 0 || distance < own.distance) {
      own.distance = distance;
      own.points = points;
      own.span = spanOf(path);
      own.age = states[at + KEPT_AGE];
    }
    this.takes++;
    this.sum += distance;
    own.worst += worstOf(states[at + EXTREMES]);
    own.best += bestOf(states[at + EXTREMES]);
  }

  private nextCommand(): void {
    const own = this.own;
    if (this.takes > 0) {
      own.distance = 0.5 * (own.distance + this.sum / this.takes);
      own.worst /= this.takes;
      own.best /= this.takes;
      own.spread /= Math.max(this.spreads, 1);
      this.rank(own);
    }
    own.command++;
    own.worst = 0;
    own.best = 0;
    own.spread = 0;
    this.takes = 0;
    this.spreads = 0;
    this.sum = 0;
  }

  private rank(own: Nearness): void {
    const distances = this.distances;
    if (own.command === this.wanted.command) this.wanted.copy(own);
    let place = this.ranked;
    for (; place > 0 && distances[place - 1] > own.distance; place--)
      if (place <= RIVALS) distances[place] = distances[place - 1];
    if (place <= RIVALS) distances[place] = own.distance;
    if (place === 0) this.nearest.copy(own);
    this.ranked = Math.min(this.ranked + 1, RIVALS + 1);
  }
}

/** No path has begun. */
export function clearStates(states: Int32Array, count: i32): void {
  if (count > STATES_HEAD) states.fill(NO_PATH, STATES_HEAD, count);
}

export function isWakeWord(states: Int32Array, command: i32): boolean {
  return ((states[quotient(command, 32)] >> (command % 32)) & 1) === 1;
}
