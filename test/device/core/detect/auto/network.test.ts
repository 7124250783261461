import { expect, test } from "vitest";
import { AT_REMOVED, FEATURE_COUNT, ONE } from "../../../../../device/core/detect/auto/layout.ts";
import { Network } from "../../../../../device/core/detect/auto/network.ts";
import * as tables from "../../../../../device/core/detect/auto/weights.ts";
import { gaussian } from "../../../../support/signals.ts";

const sigmoid = (x) => 1 / (1 + Math.exp(-x));

function linear(name, inputs) {
  const [weights, scales, biases] = ["WEIGHTS", "SCALES", "BIASES"].map((part) => tables[`${name}_${part}`]);
  return Array.from(biases, (bias, row) => {
    const weight = (i) => weights[(row >> 3) * 8 * inputs.length + 8 * i + (row & 7)] * scales[row] * ONE;
    return inputs.reduce((sum, x, i) => sum + x * weight(i), bias);
  });
}

/** The equations of torch.nn.GRU, in doubles. */
function gru(name, inputs, state) {
  const [x, h, n] = [linear(`${name}_INPUT`, inputs), linear(`${name}_STATE`, state), state.length];
  return state.map((old, i) => {
    const update = sigmoid(x[n + i] + h[n + i]);
    return (1 - update) * Math.tanh(x[2 * n + i] + sigmoid(x[i] + h[i]) * h[2 * n + i]) + update * old;
  });
}

test.each([AT_REMOVED, FEATURE_COUNT])(
  "with %i inputs the integer network follows the double-precision one",
  (used) => {
    const network = new Network();
    const noise = gaussian(used);
    let [first, second] = [tables.FIRST, tables.SECOND].map((size) => Array(size).fill(0));
    const errors = [];
    for (let step = 0; step < 100; step++) {
      const features = Int16Array.from({ length: FEATURE_COUNT }, () => 0.4 * ONE * noise());
      network.step(features, used);
      const dense = linear(
        "DENSE",
        Array.from(features, (x, i) => (i < used ? x / ONE : 0)),
      );
      first = gru(
        "FIRST",
        dense.map((x) => Math.max(x, 0)),
        first,
      );
      second = gru("SECOND", first, second);
      errors.push(
        ...linear("HEAD", second)
          .slice(0, 3)
          .map((logit, i) => Math.abs(logit - network.head.outputs[i])),
      );
    }
    expect(Math.max(...errors)).toBeLessThan(0.1);
  },
);
