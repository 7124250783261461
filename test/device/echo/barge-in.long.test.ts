import { describe, expect, test } from "vitest";
import { coreOf } from "../../../device/inspect.ts";
import { METHODS } from "../../../device/option-table.ts";
import { detect } from "../../support/audio.ts";
import { WORDS } from "../../support/clips.ts";
import { direct } from "../../support/scene.ts";
import { bounds, CAR, DIGITS, expectNear, resample } from "../../support/signals.ts";
import { clean, echoOf, fidelityDb, levelDb, listen, prompts, roomWith } from "./rig.ts";

const played = prompts(8);

function interrupted(channels, talkerDb, speaker = {}) {
  const echoes = [1, 2].slice(0, channels).map((seed) => echoOf(played, { ...speaker, seed }));
  const paths = [direct(), direct(-9, 6)].slice(0, channels);
  const [scene, alone] = [roomWith(...echoes), roomWith(new Float32Array(played.length))];
  for (const [word, at] of [
    [WORDS[0], 3],
    [WORDS[3], 5.8],
  ]) {
    scene.say(word, talkerDb, at, paths);
    alone.say(word, talkerDb, at);
  }
  return { heard: scene.toSamples(), labels: scene.labels, talker: alone.toSamples() };
}

test.each([
  ["a clean loudspeaker", {}],
  ["one that distorts", { drive: 0.8 }],
  ["a loud one, late", { gainDb: 4, delayMs: 230 }],
  ["a faint one", { gainDb: -28 }],
])("the device's own prompts, through %s, are not speech, even in the first second", (_, speaker) => {
  const heard = roomWith(echoOf(played, speaker)).toSamples();
  expect(detect(heard, { channels: 1 }).segments.length).toBeGreaterThan(0);
  expect(listen(heard, played)).toMatchObject({ segments: [], faults: [] });
});

describe.each([1, 2])("with %i microphones", (channels) => {
  test.each(METHODS.filter((method) => channels === 2 || method !== "canceller"))(
    "%s hears words over a prompt, and nothing else",
    (method) => {
      const { heard, labels } = interrupted(channels, -24);
      expectNear(
        listen(heard, played, { channels, method }).segments,
        labels,
        method === "auto" ? 0.15 : 0.3,
      );
    },
  );

  test("the audio is the talker's, and next to nothing in between", () => {
    const { heard, labels, talker } = interrupted(channels, -26, { drive: 0.3 });
    const left = clean(heard, played, { channels });
    expect(left).toHaveLength(talker.length);
    for (const { start, end } of labels) expect(fidelityDb(talker, left, start, end)).toBeGreaterThan(10);
    expect(levelDb(left, 1.5, 2.8)).toBeLessThan(levelDb(heard, channels * 1.5, channels * 2.8) - 28);
  });
});

test("nothing that comes with echo is taken for a near talker, as the loudspeaker is near too", () => {
  const known = (heard, playback) =>
    coreOf(listen(heard, playback, { channels: 2, talker: "near" }).detector).pipeline.decision.method
      .presence.present;
  expect(known(interrupted(2, -24).heard, played)).toBe(false);
  expect(known(interrupted(2, -24, { gainDb: -200 }).heard, new Int16Array(played.length))).toBe(true);
});

test("a talker 10 dB under the echo is heard", () => {
  const { heard, labels } = interrupted(1, -36);
  expectNear(listen(heard, played).segments, labels, 0.2);
});

test.each([8000, 32000, 48000])("it is the same at %i Hz", (sampleRate) => {
  const { heard, labels } = interrupted(1, -24);
  const [there, playedThere] = [heard, played].map((samples) =>
    resample({ samples, channels: 1 }, sampleRate),
  );
  expectNear(listen(there, playedThere, { sampleRate }).segments, labels, 0.15);
});

test.each([DIGITS, CAR])(
  "with nothing playing, it finds what it finds without the option",
  ({ samples, channels }) => {
    const [without, withEcho] = [false, true].map((echo) => detect(samples, { channels, echo }));
    expectNear(bounds(withEcho), bounds(without), 0.01);
    expect(withEcho.frames.map(({ time }) => time)).toEqual(without.frames.map(({ time }) => time));
  },
);

test("playback that is never heard does no harm", () => {
  const { samples, labels } = DIGITS;
  const unheard = prompts(samples.length / 16000);
  const { segments, faults } = listen(samples, unheard);
  expect(faults).toEqual([]);
  expectNear(segments, bounds(detect(samples, { channels: 1 })), 0.05);
  const [left, untouched] = [unheard, unheard.map(() => 0)].map((playback) => clean(samples, playback));
  expect(fidelityDb(untouched, left, labels[0].start, labels.at(-1).end)).toBeGreaterThan(15);
});
