import fc from "fast-check";
import { expect, test } from "vitest";
import { RESIDUAL_ONE, ResidualNetwork, TAP_BITS } from "../../../../device/core/nn/residual.ts";
import * as shipped from "../../../../device/core/recognise/phones/weights.ts";
import { readFixture } from "../../../support/audio.ts";
import { bandsOf, inputsOf } from "../../../support/phones.ts";
import { gaussian } from "../../../support/signals.ts";

const SHIPPED = ["SHAPE", "WEIGHTS", "SCALES", "BIASES", "TAPS"].map((name) => shipped[`PHONES_${name}`]);

/** A whole recording at once, in doubles, from the model's equations. */
function plainOutputs([shape, weights, scales, biases, taps], inputs) {
  const [, channels, units, length, depth, outputs] = shape;
  let [weightAt, rowAt] = [0, 0];
  function layer(steps, rows) {
    const columns = steps[0].length;
    const results = steps.map((x) =>
      Array.from({ length: rows }, (_, row) => {
        const at = weightAt + (row >> 3) * 8 * columns + (row & 7);
        const sum = x.reduce((total, value, i) => total + value * weights[at + 8 * i], 0);
        return (sum * scales[rowAt + row]) / 65536 + biases[rowAt + row] / RESIDUAL_ONE;
      }),
    );
    [weightAt, rowAt] = [weightAt + rows * columns, rowAt + rows];
    return results;
  }
  let hidden = layer(inputs, channels);
  for (let block = 0; block < depth; block++) {
    const filtered = hidden.map((x, step) =>
      x.map((_, channel) =>
        taps
          .subarray((block * channels + channel) * length, (block * channels + channel + 1) * length)
          .reduce(
            (sum, tap, i) => sum + (tap / 2 ** TAP_BITS) * (hidden[step - length + 1 + i]?.[channel] ?? 0),
            0,
          ),
      ),
    );
    const added = layer(
      layer(filtered, units).map((x) => x.map((value) => Math.max(value, 0))),
      channels,
    );
    hidden = hidden.map((x, step) => x.map((value, channel) => value + added[step][channel]));
  }
  return layer(hidden, outputs).flat();
}

/** `passes` are the numbers of steps to take at a time, round and round. */
function integerOutputs(network, outputs, inputs, passes) {
  const found = [];
  for (let step = 0, pass = 0; step < inputs.length; pass++) {
    const rows = inputs.slice(step, (step += passes[pass % passes.length]));
    network.inputs.set(rows.flat().map((value) => value * RESIDUAL_ONE));
    network.pass(rows.length);
    found.push(...network.outputs.subarray(0, rows.length * outputs));
  }
  return found.map((value) => value / RESIDUAL_ONE);
}

const noise = gaussian(3);
const OTHER = [
  Int16Array.of(5, 8, 16, 3, 2, 8),
  Int8Array.from({ length: 5 * 8 + 2 * 2 * 8 * 16 + 8 * 8 }, () => 30 * noise()),
  Int16Array.from({ length: 64 }, () => 650 + 100 * noise()),
  Int16Array.from({ length: 64 }, () => 100 * noise()),
  Int16Array.from({ length: 2 * 8 * 3 }, () => 600 * noise()),
];
const NOISE = Array.from({ length: 20 }, () =>
  Array.from({ length: 5 }, () => Math.round(16 * noise()) / 16),
);
const SPEECH = inputsOf(bandsOf(readFixture("phrases").samples.subarray(0, 32000))).map((row) =>
  Array.from(row, (value) => value / 16),
);

test.each([
  ["the phone network, on speech,", SHIPPED, SPEECH, 0.2],
  ["a network of other sizes", OTHER, NOISE, 0.05],
])("%s gives in integers what its equations give in doubles", (_, model, inputs, most) => {
  const wanted = plainOutputs(model, inputs);
  const found = integerOutputs(new ResidualNetwork(...model, 3), model[0][5], inputs, [3]);
  expect(Math.max(...wanted) - Math.min(...wanted)).toBeGreaterThan(3);
  expect(Math.max(...found.map((value, i) => Math.abs(value - wanted[i])))).toBeLessThan(most);
});

test("neither the sizes of the passes nor what it has forgotten changes a bit", () => {
  const wanted = integerOutputs(new ResidualNetwork(...OTHER, 1), 8, NOISE, [1]);
  const network = new ResidualNetwork(...OTHER, 5);
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1 }), (passes) => {
      network.forget();
      expect(integerOutputs(network, 8, NOISE, passes)).toEqual(wanted);
    }),
    { seed: 1, numRuns: 30 },
  );
});
