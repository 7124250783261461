// Weights are right only for the very features that they were trained on, and are shipped only as their recipe left them.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { probeTake } from "../../training/commands/job.ts";
import { probesOf } from "../../training/probes.ts";
import {
  KEYS,
  PHONES_SOUNDS,
  RECIPES,
  SOURCES,
  featuresOf,
  phrasesFeatures,
  sealFor,
  sealOf,
  shippedWeights,
  stamped,
} from "../../training/recipes.ts";
import { bandsOf, inputsOf } from "../support/phones.ts";
import { heardBy, heardOfTake } from "../support/tap.ts";

const NETWORKS = Object.keys(RECIPES).filter((name) => name !== "phrases");

describe.each(NETWORKS)("the network for %s", (name) => {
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

test("no table of sources takes a sound that the fixtures keep for testing", () => {
  const kept = {
    "widelands-data": [
      ...["animals/moose_00", "animals/stag_00", "animals/coyote_00", "atlanteans/saw/benchsaw_00"],
      ...["empire/winebubble_00", "woodcutting/tree_falling_00"],
    ].map((name) => `./usr/share/games/widelands/data/sound/${name}.ogg`),
    "sound-theme-freedesktop": ["./usr/share/sounds/freedesktop/stereo/bell.oga"],
    "asterisk-core-sounds-it-g722": ["./usr/share/asterisk/sounds/it_IT_m_Carlo/digits/1.g722"],
  };
  const rows = [SOURCES, KEYS, PHONES_SOUNDS].flatMap((table) =>
    parse(readFileSync(table), { columns: true, delimiter: "\t", quote: false }),
  );
  const taken = rows.flatMap(({ package: name, files, except }) =>
    (kept[name] ?? []).filter((path) => path.match(files) && !(except && path.match(except))),
  );
  expect(taken).toEqual([]);
});

test("the search for phrases was fitted to the shipped phone network, by its recipe", () => {
  const tuning = readFileSync(shippedWeights("phrases"), "utf8");
  expect(featuresOf(tuning)).toBe(phrasesFeatures());
  expect(sealOf(tuning)).toBe(sealFor("phrases", tuning));
  expect(sealFor("phrases", tuning.replace(/(TUNING = new Int16Array\(\[\n)/, "$11"))).not.toBe(
    sealOf(tuning),
  );
});
