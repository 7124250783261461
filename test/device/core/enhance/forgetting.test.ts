import { describe, expect, test } from "vitest";
import { ForgettingAutomaton } from "../../../../device/core/enhance/forgetting.ts";

const ALPHA = 0.9999;

/** Whether α is lowered after each stretch of [frames, difference in dB, drop in dB, background]. */
function lowered(...stretches) {
  const automaton = new ForgettingAutomaton(ALPHA);
  return stretches.map(([frames, differenceDb, dropDb, background]) => {
    for (let i = 0; i < frames; i++) automaton.push(differenceDb, dropDb, background);
    return automaton.factor < ALPHA - 1e-6;
  });
}

describe("ForgettingAutomaton", () => {
  test("lowers α for a while when a low difference follows a great one", () => {
    expect(lowered([50, 0, 0, true], [30, 8, 0, false], [1, 0, 0, true], [20, 0, 0, true])).toEqual([
      false,
      false,
      true,
      false,
    ]);
  });

  test("leaves α alone after a word at a low SNR", () => {
    expect(lowered([30, 3, 0, false], [1, 0, 0, true])).toEqual([false, false]);
  });

  test("keeps the low α until there has been background to learn", () => {
    expect(lowered([30, 8, 0, false], [50, 0, 0, false])).toEqual([false, true]);
  });

  test("lowers α when steady noise stays badly cancelled", () => {
    expect(lowered([5, 0, 6, true], [30, 0, 6, true], [20, 0, 0, true])).toEqual([false, true, false]);
  });
});
