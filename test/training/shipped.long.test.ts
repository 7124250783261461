// Weights are right only for the very features that they were trained on, and are shipped only as their recipe left them.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { probeTake } from "../../training/commands/job.ts";
import { probesOf } from "../../training/probes.ts";
import { RECIPES, featuresOf, sealFor, sealOf, shippedWeights, stamped } from "../../training/recipes.ts";
import { bandsOf, inputsOf } from "../support/phones.ts";
import { heardBy, heardOfTake } from "../support/tap.ts";

describe.each(Object.keys(RECIPES))("the network for %s", (name) => {
  const weights = readFileSync(shippedWeights(name), "utf8");
  // The last two hear every step, so they have no frames to hash.
  const runs =
    name === "commands"
      ? [heardOfTake(probeTake())]
      : probesOf(name).map((probe) =>
          name === "phones"
            ? inputsOf(bandsOf(probe.heard)).map((inputs) => ({ inputs }))
            : heardBy(name, probe),
        );

  test("was trained on the features that the core computes now", () => {
    const hash = createHash("sha256");
    for (const steps of runs) {
      if ("frame" in steps[0]) hash.update(Int32Array.from(steps, ({ frame }) => frame >> 1));
      for (const { inputs } of steps) hash.update(inputs);
    }
    expect(featuresOf(weights)).toBe(hash.digest("hex"));
  });

  test("has no input that the probes leave still", () => {
    const rows = runs.flat().map(({ inputs }) => inputs);
    const still = [...rows[0].keys()].filter((at) => rows.every((row) => row[at] === rows[0][at]));
    expect(still).toEqual([]);
  });

  test("is what its recipe wrote, which no other run and no edited weight is", () => {
    expect(sealOf(weights)).toBe(sealFor(name, weights));
    const edited = weights.replace(/(BIASES = new Int16Array\(\[\n)/, "$11");
    expect(sealFor(name, edited)).not.toBe(sealOf(weights));
    expect(sealOf(stamped(name, weights, false))).toBe("none");
  });
});
