import type { i32 } from "../../intrinsics.ts";

/**
 * The network's outputs are the blank, and then CMUdict's 39 phones in the order of the alphabet, from 1:
 * AA AE AH AO AW AY B CH D DH EH ER EY F G HH IH IY JH K L M N NG OW OY P R S SH T TH UH UW V W Y Z ZH.
 * Compiled phrases hold these numbers, so they may never change.
 */
export const BLANK = 0;
export const PHONE_COUNT = 39;
export const PHONE_OUTPUTS: i32 = PHONE_COUNT + 1;
