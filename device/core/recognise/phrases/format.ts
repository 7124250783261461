// Version 1 of a compiled grammar, which docs/phrases.md describes. Users keep such files, so nothing here may ever
// change. It holds a graph of words and their phones, and nothing that depends on how they are heard.
//
// A head, seven tables in the order of their counts, and the CRC-32 of all before it. Numbers are little-endian, and
// have 16 bits but for the length and the checksum. Nothing is aligned. A row's range ends where the next row's begins,
// so the states, the pronunciations and the names each have one more row than their count, with zeros in other fields.
import type { i32 } from "../../intrinsics.ts";

/** "VXPH", as a number of 32 bits. It, the version, the length and the checksum lie as in a set of commands. */
export const PHRASES_MAGIC = 0x48505856;
export const PHRASES_VERSION = 1;
export const PHRASES_VERSION_AT = 4;
/** How many of the names are those of rules. The rest are words. */
export const RULE_COUNT_AT = 6;
export const PHRASES_LENGTH_AT = 8;
export const STATE_COUNT_AT = 12;
export const ARC_COUNT_AT = 14;
export const PRONUNCIATION_COUNT_AT = 16;
export const NAME_COUNT_AT = 18;
export const LIST_COUNT_AT = 20;
export const PHONE_COUNT_AT = 22;
export const TEXT_COUNT_AT = 24;
export const PHRASES_HEAD_BYTES = 26;

/** Rule 0 is always "wake", with or without phrases. Its graph begins at state 0, and that of all other rules at 1. */
export const WAKE_RULE = 0;
export const WAKE_STATE = 0;
export const COMMAND_STATE = 1;

/** A state: its first arc; the list of the rules that have a phrase which ends here; and of those that can go on. */
export const STATE_ENDS_AT = 2;
export const STATE_CONTINUES_AT = 4;
export const STATE_BYTES = 6;

/** An arc: a pronunciation, and the state after it. A state's arcs are in the order of their pronunciations. */
export const ARC_TARGET_AT = 2;
export const ARC_BYTES = 4;

/**
 * A pronunciation: its first phone, and its word, counted from the first name that is no rule's. They are sorted by
 * the bytes of their phones, a prefix first, so the arcs of a state that begin alike lie together, as in a tree.
 */
export const PRONUNCIATION_WORD_AT = 2;
export const PRONUNCIATION_BYTES = 4;

/** A name: where it begins in the text, which is UTF-8. */
export const NAME_BYTES = 2;

/** A list is named by the index of its first entry. It holds rules in rising order, and then LIST_END. */
export const LIST_ENTRY_BYTES = 2;
export const LIST_END = 0xffff;

/**
 * A phone is a byte. Its low six bits count from 1 through CMUdict's phones in the order of the alphabet:
 * AA AE AH AO AW AY B CH D DH EH ER EY F G HH IH IY JH K L M N NG OW OY P R S SH T TH UH UW V W Y Z ZH.
 * The top two are a vowel's stress as CMUdict gives it: 0 for none, 1 for primary and 2 for secondary.
 */
export const LAST_PHONE = 39;
export const PHONE_MASK = 63;
export const STRESS_SHIFT = 6;

export const TABLE_STATES = 0;
export const TABLE_ARCS = 1;
export const TABLE_PRONUNCIATIONS = 2;
export const TABLE_NAMES = 3;
export const TABLE_LISTS = 4;
export const TABLE_PHONES = 5;
export const TABLE_TEXT = 6;
/** What follows the tables. */
export const TABLE_CHECKSUM = 7;

function tableBytes(table: i32, count: i32): i32 {
  if (table === TABLE_STATES) return (count + 1) * STATE_BYTES;
  if (table === TABLE_ARCS) return count * ARC_BYTES;
  if (table === TABLE_PRONUNCIATIONS) return (count + 1) * PRONUNCIATION_BYTES;
  if (table === TABLE_NAMES) return (count + 1) * NAME_BYTES;
  return table === TABLE_LISTS ? count * LIST_ENTRY_BYTES : count;
}

/** Where a table begins, by the counts in the head. */
export function tableAt(bytes: Uint8Array, table: i32): i32 {
  let at = PHRASES_HEAD_BYTES;
  for (let before = 0; before < table; before++) {
    const countAt = STATE_COUNT_AT + 2 * before;
    at += tableBytes(before, bytes[countAt] | (bytes[countAt + 1] << 8));
  }
  return at;
}
