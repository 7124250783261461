import { expect, test } from "vitest";
import { codecFixture, decodeBytes, snrDb } from "../support/files.ts";

const original = await decodeBytes(codecFixture("clip.wav"));

test.each([
  ["clip.flac", 120],
  ["clip.mp3", 15],
])("%s gives the clip, aligned and as long", async (name, leastDb) => {
  for (const pipeBytes of [undefined, 333]) {
    const { samples, ...rest } = await decodeBytes(codecFixture(name), { pipeBytes });
    expect(rest).toEqual({ sampleRate: 8000, channels: 2, warnings: [] });
    expect(samples).toHaveLength(original.samples.length);
    expect(snrDb(original.samples, samples)).toBeGreaterThan(leastDb);
  }
});

test.each(["clip.flac", "clip.mp3"])("a truncated %s gives what it holds, and a warning", async (name) => {
  const bytes = codecFixture(name);
  const { samples, warnings } = await decodeBytes(bytes.subarray(0, 0.8 * bytes.length));
  expect(samples.length).toBeGreaterThan(original.samples.length / 3);
  expect(snrDb(samples, original.samples)).toBeGreaterThan(15);
  expect(warnings).toEqual([expect.stringMatching(/^truncated/)]);
});

test("a header with no audio behind it is refused", async () => {
  await expect(decodeBytes(codecFixture("clip.flac").subarray(0, 20))).rejects.toThrow(/FLAC header/);
  await expect(decodeBytes(Buffer.from([0xff, 0xfb, 0x90, 0, 1, 2, 3]))).rejects.toThrow(/no audio frame/);
});
