import type { i32 } from "../../intrinsics.ts";

// A hypothesis is a row of these. The first three are its place, in which only the best is kept.
/** Between words, a state. Within one, the first of the arcs whose words begin with the phones so far. */
export const ROW_NODE = 0;
/** How many phones of the word are passed: 0 between words. */
export const ROW_DEPTH = 1;
/** What the last step was taken for: a phone, or the blank. */
export const ROW_PHONE = 2;
/** Within a word, the arc after the last of those. Between words, the arc that was just passed plus 1, until it is in the trail. */
export const ROW_ARC = 3;
export const ROW_SCORE = 4;
/** How far the score lies under the best that it has been, and the furthest that it ever did. */
export const ROW_SLUMP = 5;
export const ROW_WORST = 6;
export const ROW_TRAIL = 7;
/** Steps from the first phone on, and steps since the last. */
export const ROW_SPAN = 8;
export const ROW_SILENCE = 9;
export const ROW_LENGTH = 10;

/** Rows hold numbers of 16 bits. This gives back one that has no sign. */
export const UNSIGNED = 0xffff;
export const LOWEST_SCORE = -30000;
export const HIGHEST_SCORE = 30000;

const SLOTS = 512;

/** The hypotheses of one step. When there are too many, the worst quarter goes. */
export class Hypotheses {
  readonly rows: Int16Array;
  /** Where the rows in use end. */
  end: i32 = 0;
  /** No score under this is taken. */
  floor: i32 = LOWEST_SCORE;
  /** At most 255. */
  private readonly capacity: i32;
  /** A hash table of the places, which holds a row's number plus 1. */
  private readonly slots = new Uint8Array(SLOTS);
  private count: i32 = 0;

  constructor(capacity: i32) {
    this.capacity = capacity;
    this.rows = new Int16Array(capacity * ROW_LENGTH);
  }

  clear(): void {
    if (this.count > 0) this.slots.fill(0, 0, SLOTS);
    this.end = 0;
    this.count = 0;
    this.floor = LOWEST_SCORE;
  }

  /** Writes the place and the score, and gives the row for the rest to be filled in; or −1 if it is not good enough. */
  offer(node: i32, depth: i32, phone: i32, score: i32): i32 {
    if (this.count === this.capacity && score >= this.floor) this.thin();
    if (score < this.floor) return -1;
    const rows = this.rows;
    const slot = this.slotOf(node, depth, phone);
    if (this.slots[slot] === 0) {
      this.count++;
      this.slots[slot] = this.count;
      rows[this.end + ROW_NODE] = node;
      rows[this.end + ROW_DEPTH] = depth;
      rows[this.end + ROW_PHONE] = phone;
      rows[this.end + ROW_SCORE] = LOWEST_SCORE - 1;
      this.end += ROW_LENGTH;
    }
    const row = (this.slots[slot] - 1) * ROW_LENGTH;
    if (score <= rows[row + ROW_SCORE]) return -1;
    rows[row + ROW_SCORE] = score;
    return row;
  }

  /** The slot that has this place, or the empty one that would. */
  private slotOf(node: i32, depth: i32, phone: i32): i32 {
    const rows = this.rows;
    let slot = (node * 61 + depth * 23 + phone * 7) & (SLOTS - 1);
    while (this.slots[slot] !== 0) {
      const row = (this.slots[slot] - 1) * ROW_LENGTH;
      const sameNode = (rows[row + ROW_NODE] & UNSIGNED) === node;
      if (sameNode && rows[row + ROW_DEPTH] === depth && rows[row + ROW_PHONE] === phone) break;
      slot = (slot + 1) & (SLOTS - 1);
    }
    return slot;
  }

  private countFrom(score: i32): i32 {
    let count = 0;
    for (let row = 0; row < this.end; row += ROW_LENGTH) if (this.rows[row + ROW_SCORE] >= score) count++;
    return count;
  }

  private thin(): void {
    const rows = this.rows;
    const wanted = this.capacity - (this.capacity >> 2);
    // The score of the last row to be kept, by bisection.
    let low = HIGHEST_SCORE;
    let high = LOWEST_SCORE;
    for (let row = 0; row < this.end; row += ROW_LENGTH) {
      low = Math.min(low, rows[row + ROW_SCORE]);
      high = Math.max(high, rows[row + ROW_SCORE]);
    }
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.countFrom(middle) >= wanted) low = middle;
      else high = middle - 1;
    }
    let ties = wanted - this.countFrom(low + 1);
    const end = this.end;
    this.clear();
    for (let row = 0; row < end; row += ROW_LENGTH) {
      const score: i32 = rows[row + ROW_SCORE];
      if (score === low) ties--;
      if (score < low || (score === low && ties < 0)) continue;
      const slot = this.slotOf(rows[row + ROW_NODE] & UNSIGNED, rows[row + ROW_DEPTH], rows[row + ROW_PHONE]);
      for (let field = 0; field < ROW_LENGTH; field++) rows[this.end + field] = rows[row + field];
      this.end += ROW_LENGTH;
      this.count++;
      this.slots[slot] = this.count;
    }
    this.floor = low + 1;
  }
}
