// Segments, words, frames, faults, captured audio and the stream are the same on the board as on the host, to the last bit.
import fc from "fast-check";
import { expect, test } from "vitest";
import { METHODS, SAMPLE_RATES } from "../../device/option-table.ts";
import { readAudio } from "../../host-sim/audio/file.ts";
import { channelOf, toInt16 } from "../../host-sim/audio/stream.ts";
import { fixturePath, readFixture } from "../support/audio.ts";
import { render, scripts, validOptions } from "./arbitraries.ts";
import { detectHere, detectThere } from "./on-board.ts";

/** The first two digits of the car recording. */
async function carAt(sampleRate, channels) {
  const { samples } = await readAudio(fixturePath("car-two-mic.wav"), { sampleRate });
  const opening = samples.subarray(0, 2 * 4 * sampleRate);
  return toInt16(channels === 2 ? opening : channelOf(opening, 2, 0));
}

async function expectSame(samples, options, playback = {}) {
  const onHost = detectHere(samples, options);
  expect(await detectThere(samples, options, playback)).toEqual(onHost);
  return onHost;
}

const layouts = (method) => [
  ...SAMPLE_RATES.map((sampleRate) => ({ method, sampleRate, channels: 2 })),
  ...(method === "canceller" ? [] : [{ method, sampleRate: 16000, channels: 1 }]),
];

test.each(METHODS.flatMap(layouts))(
  "$method at $sampleRate Hz with $channels microphones",
  async (layout) => {
    const samples = await carAt(layout.sampleRate, layout.channels);
    const { segments, frames } = await expectSame(samples, { ...layout, words: true, pitch: true });
    expect(frames).toHaveLength(400);
    if (layout.channels === 2) expect(segments[0].audio.length).toBeGreaterThan(0);
  },
);

test.each([
  [1, false],
  [2, false],
  [1, true],
  [2, true],
])("with echo and denoise, %i microphones and autoGain %s", async (channels, autoGain) => {
  const options = { sampleRate: 16000, channels, echo: true, denoise: true, autoGain };
  const { segments } = await expectSame(await carAt(16000, channels), options, { blockFrames: 333 });
  expect(segments.at(-1).audio.length).toBeGreaterThan(0);
});

test("a core without an FPU gives the same bits", async () => {
  const options = { sampleRate: 16000, channels: 2, words: true, pitch: true, denoise: true };
  await expectSame(await carAt(16000, 2), options, { target: "no-fpu" });
});

test("so do any samples, under any options, in blocks of any length", async () => {
  const blockLengths = fc.integer({ min: 20, max: 1500 });
  await fc.assert(
    fc.asyncProperty(validOptions, scripts, blockLengths, async (options, script, blockFrames) => {
      await expectSame(render(script, options), options, { blockFrames });
    }),
    { seed: 7, numRuns: 30, endOnFailure: true },
  );
});

test("a stall that overflows the driver's ring is reported, and detection goes on", async () => {
  const { samples, labels } = readFixture("car-two-mic");
  const stall = { atBlock: 10, blocks: 10 };
  const { segments, faults } = await detectThere(samples, { sampleRate: 16000, channels: 2 }, { stall });
  expect(faults.map(({ kind }) => kind)).toEqual(["overrun"]);
  expect(Math.abs(segments.at(-1).start + 0.256 - labels.at(-1).start)).toBeLessThan(0.3);
});
