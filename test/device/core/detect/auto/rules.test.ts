import { describe, expect, test } from "vitest";
import { Rules } from "../../../../../device/core/detect/auto/rules.ts";

const BACKGROUND = [-6, -6];
/** Sure at once, and over the threshold but sure only to one who is trusted. */
const [CLEAR, SOFT] = [
  [6, 6],
  [0.5, -2],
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
    // From −6 towards 6 by a fifth a frame, it passes 0 in the fourth.
    expect(afterQuiet([6, CLEAR])).toBe("wwwSSS");
  });

  test("one output alone cannot open an utterance", () => {
    expect(afterQuiet([50, [3, -4]])).toBe("w".repeat(50));
    expect(afterQuiet([50, [-0.5, 8]])).toBe(".".repeat(50));
  });

  test("after a clear word, a soft one needs 2 less in its logits, and that relief runs out evenly over 3 s", () => {
    // The word lasts 0.3 s, and the mean of its logits falls short by this much.
    const after = (pause, short) =>
      afterQuiet([20, CLEAR], [pause, BACKGROUND], [30, [0.5, -0.5 - 2 * short]]).at(-1);
    expect([after(40, 1.5), after(50, 1.5)]).toEqual(["S", "w"]);
    expect([after(190, 0.5), after(200, 0.5)]).toEqual(["S", "w"]);
    expect([after(250, 0.1), after(270, 0.1)]).toEqual(["S", "w"]);
  });

  test("soft words do not prolong that trust", () => {
    // They fall short by 0.75, which the relief covers for 187 frames. The clear word takes 9 to fade from the mean.
    expect(afterQuiet([20, CLEAR], [400, SOFT])).toMatch(/^S{196}w+$/);
  });

  test("a word under way when a run begins has the last second of that trust", () => {
    // It falls short by 0.25, which the relief covers for 62 frames. From −2, its mean takes 6 to come so near.
    expect(verdictsOf([[90, [0.5, -1]]])).toBe("w".repeat(6) + "S".repeat(56) + "w".repeat(28));
  });

  test("sensitivity moves the frame's threshold by 4 and the sure one by 8 over its range", () => {
    const last = (logits, sensitivity) => verdictsOf([[500, logits]], sensitivity).at(-1);
    expect([last([1.1, 9], 0.25), last([0.9, 9], 0.25)]).toEqual(["S", "."]);
    expect([last([0, -3.8], 0.75), last([0, -4.2], 0.75)]).toEqual(["S", "w"]);
  });
});

describe("closing", () => {
  test("speech ends with the first frame under the threshold", () => {
    expect(afterQuiet([20, CLEAR], [3, [-0.1, 6]])).toBe("...");
  });

  test("a syllable that was never sure is held over the closure of a stop, and a click is not", () => {
    expect(afterQuiet([3, SOFT], [9, BACKGROUND])).toBe("wwwwww...");
    expect(afterQuiet([2, SOFT], [9, BACKGROUND])).toBe(".........");
  });
});
