import { expect, test } from "vitest";
import { AutoEndpointer } from "../../../../../device/core/detect/auto/endpointer.ts";
import { OUT_ANYONE, OUT_NEAR } from "../../../../../device/core/detect/auto/layout.ts";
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

/** The evidence for a frame whose logit is 3 for anyone and −2 for a near talker, after one who seems so. */
function evidenceAfter(talker, seeming, nearLogit = 1) {
  const method = new AutoEndpointer(settingsFor({ channels: 2, talker }));
  const outputs = method.network.values.subarray(method.network.outputAt);
  method.network.step = () => {};
  const signals = { held: true, paired: true, unheardFrames: 0 };
  outputs.fill(3 * ONE, OUT_ANYONE, OUT_NEAR).fill(nearLogit * ONE, OUT_NEAR);
  method.push({ ...signals, nearTalker: { speaking: true, likely: true }, ...seeming });
  outputs.fill(-2 * ONE, OUT_NEAR);
  method.push({ ...signals, nearTalker: {} });
  return method.evidence;
}

test("anyone's logit decides, unless the option asks for a near talker, and both levels and network have heard one", () => {
  expect(evidenceAfter("near", {})).toBe(-2);
  expect(evidenceAfter("any", {})).toBe(3);
  expect(evidenceAfter("near", { nearTalker: { speaking: true, likely: false } })).toBe(3);
  expect(evidenceAfter("near", {}, -1)).toBe(3);
  expect(evidenceAfter("near", { echoing: true })).toBe(3);
});
