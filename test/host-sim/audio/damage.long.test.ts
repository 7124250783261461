// Damaged files against their intact selves: what is read must stay where it was.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fixturePath } from "../../support/audio.ts";
import { ffmpeg, hasFfmpeg } from "../support/ffmpeg.ts";
import { codecFixture, decodeBytes, scratchFolder, snrDb } from "../support/files.ts";

const { at } = scratchFolder();
const CAR = fixturePath("car-two-mic.wav");
const SILENCE_WARNING = expect.stringMatching(/^damaged: silence stands for /);

/** Through a file, so that the header gets its totals. */
function encoded(name, flags = "") {
  ffmpeg(["-i", CAR], `-fflags +bitexact ${flags}`.trim(), [at(name)]);
  return readFileSync(at(name));
}

function spoilt(bytes, place, flips = 0x55) {
  const copy = Buffer.from(bytes);
  copy[place] ^= flips;
  return copy;
}

/** Any of the places, with any other value. */
const forBadBytes = (bytes, places, check) =>
  fc.assert(
    fc.asyncProperty(fc.noBias(places), fc.integer({ min: 1, max: 255 }), async (place, flips) =>
      check(await decodeBytes(spoilt(bytes, place, flips)), place),
    ),
    { seed: 1, numRuns: 40, endOnFailure: true },
  );

const between = (min, end) => fc.integer({ min, max: end - 1 });
const near = (starts, count) =>
  fc.tuple(fc.constantFrom(...starts), between(0, count)).map(([start, offset]) => start + offset);

function placesOf(bytes, mark) {
  const places = [];
  for (let place = -1; (place = bytes.indexOf(mark, place + 1)) >= 0;) places.push(place);
  return places;
}

/** How much of the intact audio is not in its place, and how much of that is not silence either, in seconds. */
function harm(intact, { samples }, leastDb) {
  const step = (intact.channels * intact.sampleRate) / 100;
  const seconds = { lost: 0, wrong: 0 };
  for (let from = 0; from < intact.samples.length; from += step) {
    const [wanted, got] = [intact.samples, samples].map((all) => all.subarray(from, from + step));
    if (snrDb(wanted, got) >= leastDb || wanted.every((value, i) => value === got[i])) continue;
    seconds.lost += 0.01;
    if (got.some((value) => value !== 0)) seconds.wrong += 0.01;
  }
  return seconds;
}

test("a bad byte anywhere in a FLAC header costs no audio", async () => {
  const bytes = codecFixture("clip.flac");
  const intact = await decodeBytes(bytes);
  for (let place = "fLaC".length; place < 50; place++) {
    const { samples, sampleRate, channels } = await decodeBytes(spoilt(bytes, place, 0x81));
    expect([place, sampleRate, channels]).toEqual([place, 8000, 2]);
    expect(snrDb(intact.samples, samples), `byte ${place}`).toBe(Infinity);
  }
});

describe.runIf(hasFfmpeg)("with ffmpeg to encode", () => {
  test.each([1, 2, 5])("a FLAC that ends in %i s of digital silence is whole", async (seconds) => {
    const digits = fixturePath("digits.wav");
    ffmpeg(["-i", digits], `-af apad=pad_dur=${seconds}`, [at("padded.flac")]);
    const { samples, warnings } = await decodeBytes(readFileSync(at("padded.flac")));
    const original = await decodeBytes(readFileSync(digits));
    expect([samples.length, warnings]).toEqual([original.samples.length + 16000 * seconds, []]);
  });

  test("a FLAC with a tag behind it, or cut from a longer one, is whole", async () => {
    const bytes = encoded("tagged.flac");
    const tagged = await decodeBytes(Buffer.concat([bytes, Buffer.from("TAG".padEnd(128))]));
    expect(tagged.warnings).toEqual([]);
    expect(snrDb((await decodeBytes(bytes)).samples, tagged.samples)).toBe(Infinity);
    const cut = await decodeBytes(ffmpeg(["-i", at("tagged.flac")], "-ss 3 -c copy -f flac -"));
    expect(snrDb(tagged.samples.subarray(-cut.samples.length), cut.samples)).toBe(Infinity);
    expect(cut.samples.length / 2 / 16000).toBeCloseTo(4.5, 0);
  });

  test("a bad byte in FLAC costs one frame", async () => {
    const bytes = encoded("a.flac", "-frame_size 1600");
    const intact = await decodeBytes(bytes);
    const frames = placesOf(bytes, Buffer.from("fff8", "hex"));
    const ends = [near([frames[0]], 8), between(bytes.length - 20, bytes.length)];
    await forBadBytes(bytes, fc.oneof(between(frames[0], bytes.length), near(frames, 8), ...ends), (read) => {
      expect([read.samples.length, read.warnings]).toEqual([intact.samples.length, [SILENCE_WARNING]]);
      expect(harm(intact, read, 120)).toSatisfy(({ lost, wrong }) => lost < 0.105 && wrong === 0);
    });
  });

  // A page is 0.2 s. Its packets may reach into the next, and a lossy decoder needs a moment to settle after it.
  test.each([
    ["vorbis.ogg", "", 60, 0.35, 0.025],
    ["opus.opus", "-b:a 96k", 15, 0.35, 0.1],
    ["flac.oga", "-frame_size 1600", 120, 0.35, 0],
  ])("a bad byte in %s costs one page", async (name, flags, leastDb, mostLost, mostWrong) => {
    const bytes = encoded(name, `-page_duration 200000 ${flags}`.trim());
    const intact = await decodeBytes(bytes);
    const pages = placesOf(bytes, "OggS").slice(2);
    const inner = pages.slice(0, -2);
    await forBadBytes(
      bytes,
      fc.oneof(between(pages[0], pages.at(-2)), near(inner, 30), near([pages[0]], 99)),
      (read) => {
        expect([read.samples.length, read.warnings]).toEqual([intact.samples.length, [SILENCE_WARNING]]);
        const { lost, wrong } = harm(intact, read, leastDb);
        expect(lost).toBeLessThan(mostLost);
        expect(wrong).toBeLessThanOrEqual(mostWrong);
      },
    );
    const late = await decodeBytes(spoilt(bytes, pages.at(-2) + 40));
    expect([late.samples.length, late.warnings]).toEqual([intact.samples.length, [SILENCE_WARNING]]);
    const last = await decodeBytes(spoilt(bytes, bytes.length - 1));
    expect(last.warnings).toEqual([expect.stringMatching(/^truncated.*or that is damaged/)]);
    expect(snrDb(last.samples, intact.samples)).toBe(Infinity);
  });

  test("Opus loses nothing with its tags, and Vorbis cannot do without its setup", async () => {
    const [opus, vorbis] = ["clip.opus", "clip.ogg"].map(codecFixture);
    const read = await decodeBytes(spoilt(opus, opus.indexOf("OpusTags")));
    expect(read).toEqual({ ...(await decodeBytes(opus)), warnings: [expect.stringMatching(/^damaged/)] });
    await expect(decodeBytes(spoilt(vorbis, vorbis.indexOf("\x05vorbis")))).rejects.toThrow(/Vorbis header/);
  });

  describe.each([
    ["constant.mp3", "-b:a 64k"],
    ["variable.mp3", "-q:a 4 -ar 44100"],
  ])("%s", (name, flags) => {
    async function encodedWithFrames() {
      const bytes = encoded(name, flags);
      const sizes = ffmpeg(["-i", at(name)], "-c copy -f framecrc -")
        .toString()
        .match(/^0,.*/gm);
      let place = bytes.length;
      const frames = sizes.reverse().map((line) => (place -= Number(line.split(",")[4])));
      // The frame of the encoder's tag comes first.
      return { bytes, intact: await decodeBytes(bytes), frames: [bytes.indexOf(0xff), ...frames.reverse()] };
    }

    test("a bad byte moves nothing", async () => {
      const { bytes, intact, frames } = await encodedWithFrames();
      const places = [between(frames[1], bytes.length), near(frames, 4), near(frames.slice(0, 4), 3)];
      await forBadBytes(bytes, fc.oneof(...places), (read, place) => {
        expect(read.samples.length).toBe(intact.samples.length);
        expect(harm(intact, read, 60).lost).toBeLessThan(0.2);
        if (frames.includes(place)) expect(read.warnings).toEqual([expect.stringMatching(/^damaged/)]);
      });
    });

    test("no other bit rate in a header moves anything", async () => {
      const { bytes, intact, frames } = await encodedWithFrames();
      for (let flips = 0x10; flips < 0x100; flips += 0x10) {
        const read = await decodeBytes(spoilt(bytes, frames[50] + 2, flips));
        expect(read.warnings).toEqual([expect.stringMatching(/^damaged/)]);
        expect(snrDb(intact.samples, read.samples)).toBe(Infinity);
      }
    });

    test("an end that is wiped is told of, and tags within or behind are not", async () => {
      const { bytes, intact, frames } = await encodedWithFrames();
      const wiped = await decodeBytes(Buffer.from(bytes).fill(0, frames.at(-20)));
      expect(wiped.warnings).toEqual([expect.stringMatching(/^damaged/)]);
      const tag = Buffer.from("TAG".padEnd(128));
      const tagged = [bytes.subarray(0, frames[50]), tag, bytes.subarray(frames[50]), tag];
      const read = await decodeBytes(Buffer.concat(tagged));
      expect([snrDb(intact.samples, read.samples), read.warnings]).toEqual([Infinity, []]);
    });

    test("silence stands for a stretch that is wiped", async () => {
      const { bytes, intact, frames } = await encodedWithFrames();
      const read = await decodeBytes(Buffer.from(bytes).fill(0, frames[50] + 60, frames[60] + 60));
      expect(read.warnings).toEqual([SILENCE_WARNING]);
      const shift = Math.abs(read.samples.length - intact.samples.length) / 2 / intact.sampleRate;
      expect(shift).toBeLessThanOrEqual(name === "constant.mp3" ? 0 : 0.06);
    });
  });
});
