import type { i32 } from "../../intrinsics.ts";
import {
  ARC_BYTES,
  ARC_TARGET_AT,
  LAST_PHONE,
  LIST_ENTRY_BYTES,
  PHONE_MASK,
  PHRASES_HEAD_BYTES,
  PRONUNCIATION_BYTES,
  PRONUNCIATION_WORD_AT,
  STATE_BYTES,
  STATE_CONTINUES_AT,
  STATE_ENDS_AT,
  TABLE_ARCS,
  TABLE_LISTS,
  TABLE_PHONES,
  TABLE_PRONUNCIATIONS,
  tableAt,
} from "./format.ts";

export const NO_RULE = -1;

/** Reads a compiled grammar where it lies, while script lends it. Whatever its bytes are, no read passes their end. */
export class Graph {
  private bytes: Uint8Array | null = null;
  private length: i32 = 0;
  /** A byte for each rule, which is 0 unless it is in force. */
  private inForce: Uint8Array | null = null;
  private rules: i32 = 0;
  private arcsAt: i32 = 0;
  private pronunciationsAt: i32 = 0;
  private listsAt: i32 = 0;
  private phonesAt: i32 = 0;

  borrow(bytes: Uint8Array, length: i32, inForce: Uint8Array, rules: i32): void {
    if (length < PHRASES_HEAD_BYTES) return;
    this.bytes = bytes;
    this.length = length;
    this.inForce = inForce;
    this.rules = rules;
    this.arcsAt = tableAt(bytes, TABLE_ARCS);
    this.pronunciationsAt = tableAt(bytes, TABLE_PRONUNCIATIONS);
    this.listsAt = tableAt(bytes, TABLE_LISTS);
    this.phonesAt = tableAt(bytes, TABLE_PHONES);
  }

  /** It is then a grammar without phrases. */
  giveBack(): void {
    this.bytes = null;
    this.length = 0;
    this.inForce = null;
    this.rules = 0;
  }

  private read(at: i32): i32 {
    return at + 1 < this.length ? this.bytes![at] | (this.bytes![at + 1] << 8) : 0;
  }

  /** A state's arcs end where those of the next state begin. */
  firstArc(state: i32): i32 {
    return this.read(PHRASES_HEAD_BYTES + state * STATE_BYTES);
  }

  target(arc: i32): i32 {
    return this.read(this.arcsAt + arc * ARC_BYTES + ARC_TARGET_AT);
  }

  word(arc: i32): i32 {
    return this.read(this.pronunciationAt(arc) + PRONUNCIATION_WORD_AT);
  }

  private pronunciationAt(arc: i32): i32 {
    return this.pronunciationsAt + this.read(this.arcsAt + arc * ARC_BYTES) * PRONUNCIATION_BYTES;
  }

  /** A phone of an arc's word, with its stress, or 0 past the last. */
  phone(arc: i32, index: i32): i32 {
    const row = this.pronunciationAt(arc);
    const place = this.read(row) + index;
    if (place >= this.read(row + PRONUNCIATION_BYTES)) return 0;
    const phone = this.read(this.phonesAt + place) & 255;
    return (phone & PHONE_MASK) <= LAST_PHONE ? phone : 0;
  }

  /** Among arcs before `end` that are alike up to this phone, the first that differs from `arc` in it. */
  branchEnd(arc: i32, end: i32, index: i32): i32 {
    const phone = this.phone(arc, index);
    let same = arc;
    let stride = 1;
    while (same + stride < end && this.phone(same + stride, index) === phone) {
      same += stride;
      stride += stride;
    }
    for (stride >>= 1; stride > 0; stride >>= 1)
      if (same + stride < end && this.phone(same + stride, index) === phone) same += stride;
    return same + 1;
  }

  /** The first rule in force that has a phrase which ends at this state, or NO_RULE. */
  ruleEnding(state: i32): i32 {
    return this.firstInForce(state, STATE_ENDS_AT);
  }

  continues(state: i32): boolean {
    return this.firstInForce(state, STATE_CONTINUES_AT) !== NO_RULE;
  }

  /** Whether some word may be said here again and again. */
  repeats(state: i32): boolean {
    const end = this.firstArc(state + 1);
    for (let arc = this.firstArc(state); arc < end; arc++) if (this.target(arc) === state) return true;
    return false;
  }

  private firstInForce(state: i32, field: i32): i32 {
    const list = this.read(PHRASES_HEAD_BYTES + state * STATE_BYTES + field);
    for (let entry = list; entry < list + this.rules; entry++) {
      const rule = this.read(this.listsAt + entry * LIST_ENTRY_BYTES);
      if (rule >= this.rules) break;
      if (this.inForce![rule] !== 0) return rule;
    }
    return NO_RULE;
  }
}
