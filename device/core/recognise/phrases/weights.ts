// Written by `npm run train`. docs/contributing.md says what the hashes cover.
// recipe: 64d8a860fb3dd1db962627e5164b890e43f1584d9b23196f02a41058822ac747
// features: f3be30f27197616fac9433641cd24bb792316641081568476644acd0e2a33ac6
export const PHRASES_RARITY = new Uint8Array([
  0, 68, 58, 37, 68, 81, 64, 64, 85, 48, 55, 57, 58, 66, 64, 75, 61, 44, 52, 86, 58, 52, 56, 42, 73, 69, 105, 64, 51, 49, 77, 42, 80, 84, 68, 63, 60, 77, 57, 122,
]);
export const PHRASES_TUNING = new Int16Array([
  160, 14, 14, 54, 18, 4, 64, 16, 80, 0, 16, 6, 192, 40, 224, 79, 160, 80, 80,
]);
