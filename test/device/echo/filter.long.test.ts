// The linear filter and the delay finder, with the suppressor's gains held at 1.
import { expect, test } from "vitest";
import { coreOf, INSPECTED } from "../../../device/inspect.ts";
import { convolve } from "../../../host-sim/scene/convolve.ts";
import { cleaner } from "../../support/audio.ts";
import { SENTENCES } from "../../support/clips.ts";
import { rumble } from "../../support/noises.ts";
import { gaussian, RATE, resample, toSamples } from "../../support/signals.ts";
import { echoOf, feed, levelDb, listen, prompts, roomWith } from "./rig.ts";

function filtered(heard, played, sampleRate = RATE) {
  const output = [];
  const detector = cleaner({ ...INSPECTED, channels: 1, echo: true, sampleRate }, (samples) =>
    output.push(...samples),
  );
  const { echo } = coreOf(detector).pipeline;
  echo.suppressor.step = () => echo.suppressor.gains.fill(1);
  feed(detector, heard, played);
  return Int16Array.from(output);
}
const cancelledDb = (heard, left, from, to, rate) =>
  levelDb(heard, from, to, rate) - levelDb(left, from, to, rate);

test.each([0, 7, 30, 110, 250])(
  "a delay of %i ms is found within a millisecond, in a second of speech",
  (delayMs) => {
    const played = prompts(1.6);
    const found = listen(roomWith(echoOf(played, { delayMs })).toSamples(), played).delayMs;
    expect(Math.abs(found - delayMs)).toBeLessThan(1);
  },
);

test.each([1, 2, 3])(
  "an echo with no direct sound is placed within a step, and cancelled (seed %i)",
  (seed) => {
    const played = prompts(6);
    const random = gaussian(seed);
    // It swells from 120 ms on, and is over by 140.
    const response = Float32Array.from({ length: 2240 }, (_, i) =>
      i < 1920 ? 0 : 0.04 * random() * Math.sin((Math.PI * (i - 1920)) / 320),
    );
    const heard = roomWith(convolve(Float32Array.from(played), response, 0)).toSamples();
    const { delayMs, detector } = listen(heard, played);
    expect(coreOf(detector).pipeline.echo.finder.trust).toBeGreaterThan(0);
    expect(Math.abs(delayMs - 125)).toBeLessThan(15);
    expect(cancelledDb(heard, filtered(heard, played), 4, 6)).toBeGreaterThan(12);
  },
);

test.each([
  [60, 92],
  [200, 15],
  [50, 53],
])("a jump from %i to %i ms is followed", (before, after) => {
  const played = prompts(7);
  const echo = echoOf(played, { delayMs: before });
  echo.set(echoOf(played, { delayMs: after }).subarray(3 * RATE), 3 * RATE);
  const heard = roomWith(echo).toSamples();
  expect(Math.abs(listen(heard, played).delayMs - after)).toBeLessThan(1);
  expect(cancelledDb(heard, filtered(heard, played), 5.5, 7)).toBeGreaterThan(15);
});

test("a reflection 100 ms after the direct sound is cancelled", () => {
  const played = toSamples(rumble(5, 1).map((x) => 3000 * x));
  const heard = toSamples(
    Array.from(played, (_, i) => 0.6 * (played[i - 500] ?? 0) + 0.3 * (played[i - 2100] ?? 0)),
  );
  // The reflection alone is 7 dB under the whole.
  expect(cancelledDb(heard, filtered(heard, played), 3, 5)).toBeGreaterThan(18);
});

test.each([8000, 16000, 32000, 48000])("it cancels at %i Hz", (rate) => {
  const prompt = prompts(3.5);
  const [heard, played] = [roomWith(echoOf(prompt)).toSamples(), prompt].map((samples) =>
    resample({ samples, channels: 1 }, rate),
  );
  expect(cancelledDb(heard, filtered(heard, played, rate), 2, 3.5, rate)).toBeGreaterThan(15);
});

test("what was learnt is kept over a long wait between prompts", () => {
  const played = prompts(26, { pause: 20 });
  const second = 0.3 + SENTENCES[0].samples.length / RATE + 20;
  const heard = roomWith(echoOf(played)).toSamples();
  const left = filtered(heard, played);
  expect(cancelledDb(heard, left, second, second + 0.4)).toBeGreaterThan(12);
  expect(cancelledDb(heard, left, 0.3, 0.7)).toBeLessThan(12);
});

test("and it is not unlearnt while someone talks over a prompt", () => {
  const played = prompts(9);
  const scene = roomWith(echoOf(played));
  const alone = scene.toSamples();
  const end = scene.say(SENTENCES[2], -20, 4) + 0.1;
  const [disturbed, undisturbed] = [scene.toSamples(), alone].map((heard) =>
    cancelledDb(alone, filtered(heard, played), end, end + 0.7),
  );
  expect(disturbed).toBeGreaterThan(undisturbed - 4);
});
