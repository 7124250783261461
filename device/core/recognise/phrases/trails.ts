import type { i32 } from "../../intrinsics.ts";
import { MAX_PHRASE_WORDS } from "./limits.ts";

/** The trail of no words, which is also what `extend` gives when it cannot. */
export const NO_WORDS = 0;

/** The words of a phrase that was heard. */
export class Text {
  readonly words = new Int16Array(MAX_PHRASE_WORDS);
  count: i32 = 0;
}

/** The words that the hypotheses have passed, as a tree: a trail is a word and the trail before it, which lies earlier. */
export class Trails {
  private readonly size: i32;
  private readonly words: Int16Array;
  private readonly earlier: Int16Array;
  private readonly lengths: Uint8Array;
  /** While collecting, 1 for a trail that is kept, and then its new number. */
  readonly places: Int16Array;
  private count: i32 = 1;

  constructor(size: i32) {
    this.size = size;
    this.words = new Int16Array(size);
    this.earlier = new Int16Array(size);
    this.lengths = new Uint8Array(size);
    this.places = new Int16Array(size);
  }

  clear(): void {
    this.count = 1;
  }

  isFull(): boolean {
    return this.count === this.size;
  }

  extend(trail: i32, word: i32): i32 {
    if (this.isFull() || this.lengths[trail] === MAX_PHRASE_WORDS) return NO_WORDS;
    this.words[this.count] = word;
    this.earlier[this.count] = trail;
    this.lengths[this.count] = this.lengths[trail] + 1;
    this.count++;
    return this.count - 1;
  }

  read(trail: i32, text: Text): void {
    text.count = this.lengths[trail];
    for (let at = trail; at !== NO_WORDS; at = this.earlier[at])
      text.words[this.lengths[at] - 1] = this.words[at];
  }

  /** To collect: call this, `keep` each trail in use, `compact`, and look up their new numbers in `places`. */
  unmark(): void {
    this.places.fill(0, 0, this.count);
  }

  keep(trail: i32): void {
    for (let at = trail; at !== NO_WORDS && this.places[at] === 0; at = this.earlier[at]) this.places[at] = 1;
  }

  compact(): void {
    let kept = 1;
    for (let at = 1; at < this.count; at++) {
      if (this.places[at] === 0) continue;
      this.words[kept] = this.words[at];
      this.earlier[kept] = this.places[this.earlier[at]];
      this.lengths[kept] = this.lengths[at];
      this.places[at] = kept;
      kept++;
    }
    this.count = kept;
  }
}
