import { expect, test } from "vitest";
import { resample } from "../../../host-sim/audio/resample.ts";
import { channelOf, interleave } from "../../../host-sim/audio/stream.ts";
import { collect, snrDb, tone } from "../support/files.ts";

const convert = (samples, from, to, channels) =>
  collect(
    resample({ sampleRate: from, channels, blocks: [samples.subarray(0, 14), samples.subarray(14)] }, to),
  );

test.each([
  [11025, 16000],
  [44100, 48000],
  [192000, 8000],
  [8000, 192000],
])("from %i to %i Hz, two tones keep their channel, phase and length", async (from, to) => {
  const { samples } = await convert(interleave([tone(440, from, from), tone(3000, from, from)]), from, to, 2);
  expect(samples).toHaveLength(2 * to);
  const middle = (signal) => signal.subarray(to / 50, -to / 50);
  [440, 3000].forEach((hz, channel) =>
    expect(snrDb(middle(tone(hz, to, to)), middle(channelOf(samples, 2, channel)))).toBeGreaterThan(80),
  );
});

test("a tone above the new band does not alias", async () => {
  const { samples } = await convert(tone(9000, 44100, 8820), 44100, 16000, 1);
  expect(Math.max(...samples.subarray(200, -200).map(Math.abs))).toBeLessThan(1);
});
