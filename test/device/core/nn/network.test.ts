import { expect, test } from "vitest";
import * as shipped from "../../../../device/core/detect/auto/weights.ts";
import {
  LAYER_LINEAR,
  LAYER_RECTIFIED,
  LAYER_RECURRENT,
  Network,
  ONE,
} from "../../../../device/core/nn/network.ts";
import { gaussian } from "../../../support/signals.ts";

/** The same model in doubles, from its equations. */
function plainNetwork({ SHAPE, WEIGHTS, SCALES, BIASES }) {
  const layers = Array.from({ length: SHAPE[1] }, (_, i) => [...SHAPE.subarray(2 + 3 * i, 5 + 3 * i)]);
  const outputs = layers.map(([, , units]) => Array(units).fill(0));
  return (inputs) => {
    let [weightAt, rowAt] = [0, 0];
    layers.forEach(([kind, reads, units], index) => {
      const state = kind === LAYER_RECURRENT ? outputs[index] : [];
      const x = [...[inputs, ...outputs.slice(0, index)].flat().slice(-reads), ...state];
      const sums = Array.from({ length: units + state.length }, (_, row) => {
        const weight = (i) => WEIGHTS[weightAt + (row >> 3) * 8 * x.length + 8 * i + (row & 7)];
        return (
          (x.reduce((sum, value, i) => sum + value * weight(i), 0) * SCALES[rowAt + row]) / 65536 +
          BIASES[rowAt + row] / ONE
        );
      });
      [weightAt, rowAt] = [weightAt + sums.length * x.length, rowAt + sums.length];
      outputs[index] = sums.slice(0, units).map((sum, i) => {
        if (kind !== LAYER_RECURRENT) return Math.min(Math.max(sum, kind === LAYER_RECTIFIED ? 0 : -31), 31);
        const kept = 1 / (1 + Math.exp(-sum));
        return kept * state[i] + (1 - kept) * Math.tanh(sums[units + i]);
      });
    });
    return outputs.at(-1);
  };
}

function otherModel() {
  const noise = gaussian(9);
  const SHAPE = Int16Array.of(
    5,
    3,
    ...[LAYER_RECURRENT, 5, 16],
    ...[LAYER_RECTIFIED, 21, 8],
    ...[LAYER_LINEAR, 24, 16],
  );
  const WEIGHTS = Int8Array.from({ length: 32 * 21 + 8 * 21 + 16 * 24 }, () => 30 * noise());
  return {
    SHAPE,
    WEIGHTS,
    SCALES: new Int16Array(56).fill(500),
    BIASES: Int16Array.from({ length: 56 }, () => 500 * noise()),
  };
}

const networkOf = ({ SHAPE, WEIGHTS, SCALES, BIASES }) => new Network(SHAPE, WEIGHTS, SCALES, BIASES);

function run(network, inputs) {
  network.values.set(inputs);
  network.step();
  return Array.from(network.values.subarray(network.outputAt), (value) => value / ONE);
}

test.each([
  ["the shipped model", shipped],
  ["a model of another shape", otherModel()],
])("on %s, the integer network follows the double-precision one", (_, model) => {
  const [network, plain, noise] = [networkOf(model), plainNetwork(model), gaussian(1)];
  const errors = Array.from({ length: 100 }, () => {
    const inputs = Int16Array.from({ length: model.SHAPE[0] }, () => 0.4 * ONE * noise());
    const wanted = plain(Array.from(inputs, (value) => value / ONE));
    return run(network, inputs).map((value, i) => Math.abs(value - wanted[i]));
  });
  expect(Math.max(...errors.flat())).toBeLessThan(0.1);
});

test("after forgetting, a network answers as a new one does", () => {
  const model = otherModel();
  const [used, inputs] = [networkOf(model), [900, -300, 0, 2000, 5]];
  const first = run(used, inputs);
  expect(run(used, inputs)).not.toEqual(first);
  used.forget();
  expect(run(used, inputs)).toEqual(first);
});
