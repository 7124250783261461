// The fit of the search for typed phrases: its trials on real speech, and its climb on a landscape whose top is known.
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BIN_ONE } from "../../device/core/dsp/fft.ts";
import * as places from "../../device/core/recognise/phrases/tuning.ts";
import { PHRASES_RARITY, PHRASES_TUNING } from "../../device/core/recognise/phrases/weights.ts";
import { fitSearch } from "../../training/phrases/fit.ts";
import { readTrials } from "../../training/phrases/trials.ts";
import { scratchFolder } from "../host-sim/support/files.ts";
import { hiss } from "../support/noises.ts";
import { bandsOf } from "../support/phones.ts";
import { SAID } from "../support/phrases.ts";
import { Scene } from "../support/scene.ts";

const { at } = scratchFolder();

test("a trial is heard as a detector would hear it", () => {
  const powers = [];
  const trials = ["slt: go forward", "rms: call home", "slt: hey robot"].map((name) => {
    const { text } = SAID[name];
    const scene = new Scene(3.2).addToEach(hiss, -65, 1);
    scene.say(SAID[name], -25, 1.4);
    const first = powers.length;
    powers.push(...bandsOf(scene.toSamples()));
    return { text, kind: "said", rows: [first, first + 60, powers.length] };
  });
  const grammars = {
    commands: [{ phrases: ["go forward", "go back", "call home"], trials }],
    wake: [{ phrases: ["hey robot"], trials }],
  };
  writeFileSync(at("trials.json"), JSON.stringify({ shares: [], grammars, reading: [] }));
  writeFileSync(
    at("trials.powers"),
    Float32Array.from(
      powers.flatMap((row) => [...row]),
      (power) => power / BIN_ONE ** 2,
    ),
  );
  const {
    commands: [commands],
    wake: [wake],
  } = readTrials(at("trials.json"), at("trials.powers")).grammars;
  expect(commands.trials.map((trial) => commands.command(trial)?.text)).toEqual([
    "go forward",
    "call home",
    undefined,
  ]);
  expect(wake.trials.map((trial) => wake.wakes(trial).map(({ text }) => text))).toEqual([
    [],
    [],
    ["hey robot"],
  ]);
});

test("it finds the best constants, and thresholds that let the stated shares through", ({
  onTestFinished,
}) => {
  const shipped = [PHRASES_RARITY.slice(), PHRASES_TUNING.slice()];
  onTestFinished(() => [PHRASES_RARITY, PHRASES_TUNING].forEach((table, i) => table.set(shipped[i])));
  const scored = (kind, more) =>
    Array.from({ length: 100 }, (_, score) => ({ text: "a", kind, score, ...more }));
  /** Phrases score less, the further one constant is from its best. Other speech scores 0 to 99. */
  const hearing =
    (threshold, place, best) =>
    ({ kind, score }) => {
      const margin =
        score -
        PHRASES_TUNING[threshold] +
        (kind === "said" ? 80 - Math.abs(PHRASES_TUNING[place] - best) : 0);
      return margin >= 0 ? [{ text: kind === "said" ? "a" : "b", margin }] : [];
    };
  const command = hearing(places.COMMAND_THRESHOLD, places.REPEAT_COST, 30);
  const words = [{ trials: [...scored("said"), ...scored("other")], command: (trial) => command(trial)[0] }];
  const wake = [
    { phrases: ["a"], trials: scored("said"), wakes: hearing(places.WAKE_THRESHOLD, places.WAKE_SLUMP, 208) },
  ];
  const tables = fitSearch(
    {
      shares: [1 / 2, 1 / 8],
      grammars: { words, commands: [], sentences: [], lists: [], wake },
      // Six minutes each.
      reading: scored("other", { steps: 9000 }),
    },
    () => {},
  );
  const tuning = tables
    .match(/TUNING[^[]*\[([^\]]*)/)[1]
    .split(",")
    .map(Number);
  const names = ["REPEAT_COST", "WAKE_SLUMP", "COMMAND_THRESHOLD", "WAKE_THRESHOLD"];
  expect(names.map((name) => tuning[places[name]])).toEqual([30, 208, 75, 80]);
  expect(tables).toContain("Uint8Array([\n  0, 11, 33,");
});
