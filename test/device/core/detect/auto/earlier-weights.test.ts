import { expect, test } from "vitest";
import { FEATURE_COUNT } from "../../../../../device/core/detect/auto/layout.ts";
import {
  LAYER_LINEAR,
  LAYER_RECTIFIED,
  LAYER_RECURRENT,
  Network,
} from "../../../../../device/core/nn/network.ts";
import { gaussian } from "../../../../support/signals.ts";

test("a network that a user trained with 120 inputs is not disturbed by those that follow", () => {
  const random = gaussian(1);
  const layers = [
    LAYER_RECTIFIED,
    120,
    56,
    LAYER_RECURRENT,
    56,
    48,
    LAYER_RECURRENT,
    48,
    32,
    LAYER_LINEAR,
    80,
    8,
  ];
  const weights = Int8Array.from({ length: 22464 }, () => 30 * random());
  const [alone, followed] = [0, 1].map(
    () =>
      new Network(
        Int16Array.of(120, 4, ...layers),
        weights,
        new Int16Array(224).fill(200),
        new Int16Array(224),
      ),
  );
  for (let step = 0; step < 20; step++) {
    const inputs = Int16Array.from({ length: FEATURE_COUNT }, () => 1000 * random());
    alone.values.set(inputs.subarray(0, 120));
    followed.values.set(inputs);
    alone.step();
    followed.step();
    expect(followed.values).toEqual(alone.values);
  }
  expect(alone.values.subarray(alone.outputAt)).not.toEqual(new Int16Array(8));
});
