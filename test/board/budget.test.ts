import { expect, test } from "vitest";
import { CASES, measure, prepare } from "../../bench/budget.ts";
import { detectOnBoard } from "../../host-sim/board/detect.ts";
import { profileOf } from "../../host-sim/board/profile.ts";
import { seededRandom } from "../support/audio.ts";

test.each(CASES)("$name is within the budget", async (one) => {
  const cost = await measure(one, "noFpuInstructionsPerSecond" in one.limits);
  for (const [name, limit] of Object.entries(one.limits)) {
    expect.soft(cost[name], name).toBeGreaterThan(0);
    expect.soft(cost[name], name).toBeLessThanOrEqual(limit);
  }
});

test("in talk, the stream adds at most 2 M instructions a second to what onAudio costs", async () => {
  const talk = CASES.find(({ audio, options }) => audio === "talk" && options.channels === 2);
  const costWith = async (...callbacks) => {
    const { run, seconds } = await prepare({ ...talk, callbacks });
    return (await run()).instructions / seconds;
  };
  const added = (await costWith("onAudio", "onStream")) - (await costWith("onAudio"));
  expect(added).toBeGreaterThan(0);
  expect(added).toBeLessThan(2e6);
});

test("the stream allocates nothing", async () => {
  const random = seededRandom(3);
  const hiss = Int16Array.from({ length: 3 * 2 * 16000 }, () => 200 * (random() - 0.5));
  let samples = 0;
  const events = {
    onSpeechStart() {},
    onSpeechEnd() {},
    onFault() {},
    onStream: ({ length }) => (samples += length),
  };
  const options = { sampleRate: 16000, channels: 2, denoise: true, autoGain: true };
  expect(await detectOnBoard(hiss, options, events)).toMatchObject({ collections: 0, allocatedBytes: 0 });
  expect(samples).toBe(3 * 16000);
});

test("counts are exact, and the profile shares all of them out", async () => {
  const { run, seconds } = await prepare(CASES.find(({ options }) => options.method === "entropy"));
  const { instructions } = await run();
  expect((await run()).instructions).toBe(instructions);
  const { stages } = await profileOf(run, instructions, seconds);
  const total = Object.values(stages).reduce((sum, stage) => sum + stage.instructions, 0);
  expect((total * seconds) / instructions).toBeCloseTo(1, 3);
  expect(stages.features.instructions).toBeGreaterThan(0);
  expect(stages.enhance).toBeUndefined();
});

test.each([
  // What script allocates does not depend on the processor, so the long run takes the fastest.
  ["ten minutes", { target: "native", repeats: 120 }],
  ["the emulated core, in odd blocks", { target: "fpu", blockFrames: 333 }],
])("while nobody speaks nothing is allocated: %s", async (_, playback) => {
  const random = seededRandom(3);
  const hiss = Int16Array.from({ length: 5 * 2 * 16000 }, () => 200 * (random() - 0.5));
  const calls = { speech: 0, frames: 0 };
  const countSpeech = () => calls.speech++;
  const events = {
    ...{ onSpeechStart: countSpeech, onSpeechEnd: countSpeech, onAudio: countSpeech, onFault: countSpeech },
    onFrame: () => calls.frames++,
  };
  const options = { sampleRate: 16000, channels: 2, words: true, pitch: true };
  const measured = await detectOnBoard(hiss, options, events, playback);
  expect(calls).toEqual({ speech: 0, frames: 500 * (playback.repeats ?? 1) });
  expect(measured).toMatchObject({ collections: 0, allocatedBytes: 0 });
  expect(measured.nativeBytes.after).toBe(measured.nativeBytes.before);
});
