// After a change to the features, or after training, REWRITE_GOLDEN=1 writes the vectors anew.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BIASES, SCALES, SHAPE, WEIGHTS } from "../../../../../device/core/detect/auto/weights.ts";
import { Network } from "../../../../../device/core/nn/network.ts";
import { CAR, channelOf } from "../../../../support/signals.ts";
import { heard } from "../../../../support/tap.ts";

const GOLDEN = new URL("golden.txt", import.meta.url);
const STEPS_APART = 40;
const runs = [heard(channelOf(CAR.samples, 0), 1), heard(CAR.samples, 2)];

test("inputs and logits are the golden ones", () => {
  const lines = runs.flatMap((steps, index) => {
    const network = new Network(SHAPE, WEIGHTS, SCALES, BIASES);
    return steps.flatMap(({ frame, inputs }, step) => {
      network.values.set(inputs);
      network.step();
      const place = `channels ${index + 1}, frame ${frame}`;
      const rows = [
        `${place}, inputs: ${inputs.join(" ")}`,
        `${place}, logits: ${network.values.subarray(network.outputAt).join(" ")}`,
      ];
      return step % STEPS_APART === STEPS_APART - 1 ? rows : [];
    });
  });
  if (process.env.REWRITE_GOLDEN) writeFileSync(GOLDEN, `${lines.join("\n")}\n`);
  expect(lines).toEqual(readFileSync(GOLDEN, "utf8").trim().split("\n"));
});
