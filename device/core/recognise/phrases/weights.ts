// Written by `npm run train`. docs/contributing.md says what the hashes cover.
// recipe: bd1f652db18c2d73c3a1db1bb86ad639a436bea3b00ce6fc6f02b0c9ef8a2ebb
// features: f3be30f27197616fac9433641cd24bb792316641081568476644acd0e2a33ac6
export const PHRASES_RARITY = new Uint8Array([
  0, 68, 58, 37, 68, 81, 64, 64, 85, 48, 55, 57, 58, 66, 64, 75, 61, 44, 52, 86, 58, 52, 56, 42, 73, 69, 105, 64, 51, 49, 77, 42, 80, 84, 68, 63, 60, 77, 57, 122,
]);
export const PHRASES_TUNING = new Int16Array([
  160, 14, 16, 54, 18, 8, 80, 16, 80, 6, 16, 11, 192, 40, 224, 79, 160, 80, 80,
]);
