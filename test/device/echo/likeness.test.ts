import { expect, test } from "vitest";
import { ShortTime } from "../../../device/core/dsp/short-time.ts";
import { PlaybackHistory } from "../../../device/core/enhance/echo/history.ts";
import { likeness } from "../../../device/core/enhance/echo/likeness.ts";
import { SENTENCES, rms } from "../../support/clips.ts";
import { toSamples } from "../../support/signals.ts";

const [PLAYED, OTHER] = SENTENCES.map(({ samples }) => samples);

/** The mean from 200 to 1,300 Hz, over the steps in which both sound. */
function likenessOf(heard) {
  const [transform, history, bins] = [new ShortTime(160, false), new PlaybackHistory(), new Int32Array(640)];
  const values = [];
  for (let at = 0; at + 640 <= Math.min(heard.length, PLAYED.length); at += 320) {
    const windows = [PLAYED, heard].map((samples) => samples.subarray(at, at + 640));
    const analyse = (window) => transform.analyse(toSamples(window.map((x) => 2000 * x)), 640, 0, bins);
    analyse(windows[0]);
    history.push(bins);
    analyse(windows[1]);
    if (windows.every((window) => rms(window) > 0.3)) values.push(likeness(bins, history, 8, 52));
  }
  expect(values.length).toBeGreaterThan(20);
  return values.reduce((sum, value) => sum + value) / values.length;
}

test("the playback is wholly like itself, at any level and upside down", () => {
  expect(likenessOf(PLAYED.map((x) => -0.7 * x))).toBeCloseTo(1, 2);
});

test("it is still alike when clipped hard, and late by a delay that wanders over 4 ms", () => {
  const late = (i) => Math.round(32 + 32 * Math.sin(i / 3000));
  expect(likenessOf(PLAYED.map((_, i) => Math.tanh(4 * (PLAYED[i - late(i)] ?? 0))))).toBeGreaterThan(0.5);
});

test("other words in the same voice are not", () => {
  expect(Math.abs(likenessOf(OTHER))).toBeLessThan(0.25);
});
