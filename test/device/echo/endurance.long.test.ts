import { expect, test } from "vitest";
import { recordingDetector } from "../../support/audio.ts";
import { WORDS } from "../../support/clips.ts";
import { bounds, expectNear, RATE } from "../../support/signals.ts";
import { INSPECTED, nonFinite } from "../state.ts";
import { echoOf, feed, prompts, roomWith } from "./rig.ts";

const MINUTES = 10;
const tone = Int16Array.from(
  { length: 10 * RATE },
  (_, i) => 16000 * Math.sin((2 * Math.PI * 440 * i) / RATE),
);
const silence = new Int16Array(tone.length);

test.each([
  ["a tone", tone, tone.map((x) => 0.7 * x)],
  ["a tone that a dead microphone does not hear", tone, silence],
  ["silence", silence, roomWith(new Float32Array(tone.length)).toSamples()],
])("ten minutes of %s leave the filter sound", (_, sound, heard) => {
  const { detector, result } = recordingDetector({
    ...INSPECTED,
    channels: 1,
    echo: true,
    onFrame: undefined,
  });
  for (let i = 0; i < 6 * MINUTES; i++)
    for (let at = 0; at < sound.length; at += 4000) {
      detector.playback(sound.subarray(at, at + 4000));
      detector.push(heard.subarray(at, at + 4000));
    }
  expect(nonFinite(detector)).toEqual([]);

  const played = prompts(7);
  const scene = roomWith(echoOf(played));
  scene.say(WORDS[0], -24, 4.5);
  feed(detector, scene.toSamples(), played);
  expectNear(bounds(result), scene.labels, 0.15, 60 * MINUTES);
  expect(result.faults.map(({ kind }) => kind).filter((kind) => kind !== "no-signal")).toEqual([]);
});
