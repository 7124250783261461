/** The helpers that every generated JavaScript module may call. A bundler drops those that it does not. */
export const JS_PRELUDE = [
  "function $min(a, b) { return a < b ? a : b; }",
  "function $max(a, b) { return a > b ? a : b; }",
  // A sum in double precision cannot overflow, so it is finite just when all its terms are.
  "function $allFinite(a) { let s = 0; if (a !== null) for (let i = 0; i < a.length; i++) s += a[i]; return s - s === 0; }",
];
