import fc from "fast-check";
import { expect, test } from "vitest";
import { WeightingFilter } from "../../../../../device/core/features/weighting.ts";
import { EntropyContour, STEPS_PER_BIT } from "../../../../../device/core/segment/words/contour.ts";
import { WordSplitter } from "../../../../../device/core/segment/words/splitter.ts";
import { detect, readFixture } from "../../../../support/audio.ts";
import { settingsFor } from "../../../../support/settings.ts";
import { mean, narrowFrames, runs } from "../../detect/entropy/signals.ts";

const LEAD_FRAMES = 40;
const MAX_AGE = 60;

const voice = (i) => Math.sin(0.41 * i) + 0.5 * Math.sin(0.83 * i) + 0.3 * Math.sin(1.7 * i);

/** Calls back with the weighting filter after each frame of a sound whose level in dB is given by frame. */
function weigh(levels, onFrame) {
  const weighting = new WeightingFilter();
  narrowFrames(levels.length, (i) => 10 ** (levels[Math.floor(i / 80)] / 20) * voice(i)).forEach(
    (frame, i) => {
      weighting.push(frame);
      onFrame(weighting, i);
    },
  );
}

/** The first and last frame of each word, for an utterance that is confirmed `stride` frames at a time. */
function wordsOf(levels, options = {}, stride = 1) {
  const splitter = new WordSplitter(settingsFor(options), MAX_AGE);
  const words = [];
  const delay = 10;
  weigh([...runs([10, LEAD_FRAMES]), ...levels, ...runs([10, delay])], (weighting, i) => {
    const now = i - LEAD_FRAMES;
    const frame = now - delay;
    const last = frame === levels.length - 1;
    splitter.push(weighting.samples, weighting.energyDb);
    if (frame === 0) splitter.open(delay);
    if (frame >= 0 && (frame % stride === 0 || last)) splitter.extend(delay);
    if (last) splitter.close();
    while (splitter.nextWord()) words.push([now - splitter.wordStartAge, now - splitter.wordEndAge]);
  });
  return words;
}

const startsNear = (words, starts) => {
  expect(words).toHaveLength(starts.length);
  words.forEach(([start], i) => expect(Math.abs(start - starts[i])).toBeLessThanOrEqual(4));
};

test("the contour gains a bit for each doubling, from the faintest sound to the loudest", () => {
  const contour = new EntropyContour(200);
  weigh(runs([0, 50], [6.02, 50], [60.2, 50], [84.3, 50]), (weighting) =>
    contour.push(weighting.samples, weighting.energyDb),
  );
  const bits = [160, 110, 60, 10].map(
    (age) => mean(Array.from({ length: 30 }, (_, i) => contour.at(age + i))) / STEPS_PER_BIT,
  );
  [1, 10, 14].forEach((doublings, i) => expect(bits[i + 1] - bits[0]).toBeCloseTo(doublings, 0));
});

test("the first stage leaves a pause out of both words", () => {
  const words = wordsOf(runs([60, 30], [10, 20], [60, 30]));
  startsNear(words, [0, 50]);
  expect(Math.abs(words[0][1] - 29)).toBeLessThanOrEqual(2);
});

test("the second stage divides a group into words that abut", () => {
  const words = wordsOf(runs([60, 25], [45, 8], [60, 25], [45, 8], [60, 50]));
  startsNear(words, [0, 27, 60]);
  expect([words[0][1] + 1, words[1][1] + 1]).toEqual([words[1][0], words[2][0]]);
});

test("a word begins only if the profile climbs back over equation 5", () => {
  // The second syllable regains 60% of the dip.
  const levels = runs([70, 40], [40, 8], [58, 50]);
  expect(wordsOf(levels, { wordSplitK: 0.5 })).toHaveLength(2);
  expect(wordsOf(levels, { wordSplitK: 0.75 })).toHaveLength(1);
});

test("a gap under the least distance divides nothing", () => {
  expect(wordsOf(runs([60, 40], [45, 8], [60, 50]), { wordSplitMs: 120 })).toHaveLength(1);
  expect(wordsOf(runs([60, 40], [10, 20], [60, 50]), { wordSplitMs: 300, wordGroupMs: 300 })).toHaveLength(1);
});

test("a lone word, and the last of a group, keep their final syllable", () => {
  expect(wordsOf(runs([60, 15], [40, 8], [60, 42]))).toHaveLength(1);
  expect(wordsOf(runs([60, 70], [40, 8], [60, 15]))).toHaveLength(1);
});

test("an utterance a hundred times longer than the memory loses no word", () => {
  const word = runs([60, 42], [40, 8]);
  const words = wordsOf(Array(400).fill(word).flat(), {}, 45);
  startsNear(words, [0, ...Array.from({ length: 399 }, (_, i) => 50 * i + 44)]);
});

test("words are ordered, disjoint, and span the utterance, whatever the sound and the options", () => {
  const run = fc.tuple(fc.integer({ min: -60, max: 85 }), fc.integer({ min: 1, max: 30 }));
  const k = fc.integer({ min: 0, max: 10 }).map((tenths) => tenths / 10);
  const ms = fc.constantFrom(10, 30, 120, 1000);
  const options = fc.record({ wordGroupK: k, wordSplitK: k, wordGroupMs: ms, wordSplitMs: ms });
  const stride = fc.integer({ min: 1, max: 50 });
  const property = fc.property(
    fc.array(run, { minLength: 1, maxLength: 25, size: "max" }),
    options,
    stride,
    (pairs, ...rest) => {
      const levels = runs(...pairs);
      const words = wordsOf(levels, ...rest);
      expect([words[0][0], words.at(-1)[1]]).toEqual([0, levels.length - 1]);
      words.forEach(([start, end], i) => {
        expect(end).toBeGreaterThanOrEqual(start);
        if (i > 0) expect(start).toBeGreaterThan(words[i - 1][1]);
      });
    },
  );
  fc.assert(property, { seed: 1 });
});

test.each(["entropy", "edge"])(
  "spoken digits 200 ms apart are the words of one utterance under %s",
  (method) => {
    const { samples, labels } = readFixture("digits");
    const spoken = [...samples.subarray(0, 8000)];
    const starts = labels.map(({ start, end }) => {
      const frame = spoken.length / 160;
      spoken.push(...samples.subarray(Math.round(16000 * start), Math.round(16000 * (end + 0.2))));
      return frame;
    });
    const { segments } = detect(Int16Array.from(spoken), { channels: 1, method, words: true });
    expect(segments).toHaveLength(1);
    startsNear(
      segments[0].words.map(({ start }) => [100 * start]),
      starts,
    );
  },
);
