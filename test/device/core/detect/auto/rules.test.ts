import { describe, expect, test } from "vitest";
import { Rules } from "../../../../../device/core/detect/auto/rules.ts";

const BACKGROUND = [-6, -6];
/** Sure at once, and over the threshold but sure only to one who is trusted. */
const [CLEAR, SOFT] = [
  [8, 8],
  [1, 1],
];

/** Each part is `[frames, logits]`. Gives the verdicts of the last, as "." for quiet, "w" for weak and "S" for speech. */
function verdictsOf(parts, sensitivity = 0.5) {
  const rules = new Rules();
  rules.tune(sensitivity);
  return parts
    .map(([frames, logits]) =>
      Array.from({ length: frames }, () => (rules.push(...logits), ".wS"[rules.verdict])).join(""),
    )
    .at(-1);
}

const afterQuiet = (...parts) => verdictsOf([[400, BACKGROUND], ...parts]);

describe("opening", () => {
  test("a clear sound is weak until the mean of its logits has had time to rise", () => {
    // From −6 towards 8 by a fifth a frame, it passes 2 in the fourth.
    expect(afterQuiet([6, CLEAR])).toBe("wwwSSS");
  });

  test("one output alone cannot open an utterance", () => {
    expect(afterQuiet([50, [5, -2]])).toBe("w".repeat(50));
    expect(afterQuiet([50, [0, 12]])).toBe(".".repeat(50));
  });

  test("a soft word is speech for three seconds after a clear one, and not later", () => {
    const after = (pause) => afterQuiet([20, CLEAR], [pause, BACKGROUND], [30, SOFT]).at(-1);
    expect([50, 260, 280].map(after)).toEqual(["S", "S", "w"]);
  });

  test("soft words do not prolong that trust", () => {
    expect(afterQuiet([20, CLEAR], [400, SOFT])).toMatch(/^S{295,315}w+$/);
  });

  test("a soft word under way when a run begins is trusted for 0.4 s", () => {
    expect(verdictsOf([[60, SOFT]])).toBe("www" + "S".repeat(36) + "w".repeat(21));
  });

  test("sensitivity moves the frame's threshold by 4 and the sure one by 8 over its range", () => {
    const last = (logits, sensitivity) => verdictsOf([[500, logits]], sensitivity).at(-1);
    expect([last([1.5, 9], 0.25), last([1.05, 9], 0.25)]).toEqual(["S", "."]);
    expect([last([1, -0.8], 0.75), last([1, -1.2], 0.75)]).toEqual(["S", "w"]);
  });
});

describe("closing", () => {
  test("a logit that would begin a sound after a pause does not prolong one", () => {
    const after = (pause) => afterQuiet([20, CLEAR], [pause, BACKGROUND], [1, [0.3, -6]]);
    expect([0, 25, 35].map(after)).toEqual([".", ".", "w"]);
  });

  test("speech ends with the first frame under the threshold", () => {
    expect(afterQuiet([20, CLEAR], [3, [0.4, 6]])).toBe("...");
  });

  test("a syllable that was never sure is held over the closure of a stop, and a click is not", () => {
    expect(afterQuiet([3, SOFT], [9, BACKGROUND])).toBe("wwwwww...");
    expect(afterQuiet([2, SOFT], [9, BACKGROUND])).toBe(".........");
  });
});
