// Written by `npm run train`. docs/contributing.md says what the hashes cover.
// recipe: d180c1d6e94bdf50632ed6384d1768ed2a6c033479df2de1ffec81a99bd5f7f4
// features: 09da8a58f248a28bd14a6aabc6fe8eb60ed9df0f8c1b15e2cc2f53f38994d42f
export const PHRASES_RARITY = new Uint8Array([
  0, 68, 58, 37, 68, 81, 64, 64, 85, 48, 55, 57, 58, 66, 64, 75, 61, 44, 52, 86, 58, 52, 56, 42, 73, 69, 105, 64, 51, 49, 77, 42, 80, 84, 68, 63, 60, 77, 57, 122,
]);
export const PHRASES_TUNING = new Int16Array([
  180, 14, 12, 42, 12, 10, 7, 48, 14, 48, 2, 192, 20, 176, 82, 176, 96, 80,
]);
