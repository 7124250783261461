// Written by training/rarity.ts, from a text of 182452 phones.

/** For each of the network's outputs, the logarithm of how seldom that phone is said, as a score. */
// prettier-ignore
export const PHRASES_RARITY = new Uint8Array([
  0, 64, 57, 37, 67, 81, 66, 65, 83, 48, 54, 56, 59, 66, 64, 76, 59, 45, 54, 86,
  58, 53, 56, 42, 73, 70, 111, 64, 50, 50, 76, 42, 85, 85, 63, 63, 60, 79, 57, 126,
]);
