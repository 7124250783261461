import { expect, test } from "vitest";
import { AutoEndpointer } from "../../../../../device/core/detect/auto/endpointer.ts";
import { OUT_ANYONE, OUT_CLOSE, OUT_NEAR } from "../../../../../device/core/detect/auto/layout.ts";
import { ONE } from "../../../../../device/core/nn/network.ts";
import { detect } from "../../../../support/audio.ts";
import { settingsFor } from "../../../../support/settings.ts";
import { DIGITS, gaussian, RATE, toSamples } from "../../../../support/signals.ts";

test("a pause in talk scores well over the background that follows, and under the threshold", () => {
  const { start, end } = DIGITS.labels[0];
  const word = DIGITS.samples.subarray(start * RATE, end * RATE);
  const white = gaussian(1);
  const samples = toSamples(
    Array.from({ length: 8 * RATE }, (_, i) => 30 * white() + (word[i - 2 * RATE] ?? 0)),
  );
  const { segments, frames } = detect(samples, { channels: 1 });
  const scores = (from, to) =>
    frames
      .filter(({ time }) => time >= segments[0].end + from && time < segments[0].end + to)
      .map(({ speech }) => speech);
  expect(segments).toHaveLength(1);
  expect(Math.max(...scores(0.01, 1))).toBeLessThan(0.5);
  expect(Math.min(...scores(0.01, 0.7))).toBeGreaterThan(5 * Math.max(...scores(3, 5)));
});

/** The evidence for a frame with these logits, after half a second of a talker who is near, or is not. */
function evidenceOf({ anyone, near }, talkerIsNear) {
  const method = new AutoEndpointer(settingsFor({ channels: 2, talker: "near" }));
  const outputs = method.network.values.subarray(method.network.outputAt);
  method.network.step = () => {};
  const push = (anyoneLogit, nearLogit, closeLogit) => {
    outputs.fill(anyoneLogit * ONE, OUT_ANYONE, OUT_NEAR).fill(nearLogit * ONE, OUT_NEAR, OUT_CLOSE);
    outputs[OUT_CLOSE] = closeLogit * ONE;
    method.push({ held: true, paired: true, heedsPair: true });
  };
  for (let frame = 0; frame < 50; frame++) push(5, 5, talkerIsNear ? 5 : -5);
  push(anyone, near, -5);
  return method.evidence;
}

test.each([
  ["a faint start that only one output hears", { anyone: 1, near: 0 }, 0.5],
  ["a knock by the microphone", { anyone: -4, near: 2 }, -1],
  ["a radio", { anyone: 7, near: -2 }, -1.5],
])(
  "anyone's logit decides until a near talker is known, and then only sways theirs: %s",
  (_, logits, swayed) => {
    expect(evidenceOf(logits, false)).toBe(logits.anyone);
    expect(evidenceOf(logits, true)).toBe(swayed);
  },
);
