import { describe, expect, test } from "vitest";
import { CancellerEndpointer } from "../../../../../device/core/detect/canceller/endpointer.ts";
import { Cancellation } from "../../../../../device/core/enhance/cancellation.ts";
import { VERDICT_QUIET, VERDICT_SPEECH } from "../../../../../device/core/frames.ts";
import { detect, readFixture } from "../../../../support/audio.ts";
import { settingsFor } from "../../../../support/settings.ts";
import {
  at,
  cancel,
  interleave,
  noise,
  PATHS,
  radio,
  record,
  scaled,
  signal,
  talk,
} from "../../enhance/scene.ts";

const SECONDS = 9;
const speech = talk(SECONDS);
const road = [noise(SECONDS, 1000), PATHS.referenceSide];
const car = record([speech.samples, PATHS.nearPrimary], road);

const segmentsOf = (scene) => detect(interleave(scene), { method: "canceller", sampleRate: 8000 }).segments;

function expectWords(segments, words, startTolerance = 0.12, endTolerance = 0.2) {
  expect(segments).toHaveLength(words.length);
  words.forEach((word, i) => {
    expect(Math.abs(segments[i].start - word.start)).toBeLessThanOrEqual(startTolerance);
    expect(Math.abs(segments[i].end - word.end)).toBeLessThanOrEqual(endTolerance);
  });
}

describe("the canceller method", () => {
  test("finds the digits of the car recording", () => {
    const { samples, labels } = readFixture("car-two-mic");
    expectWords(detect(samples, { method: "canceller" }).segments, labels, 0.15, 0.25);
  });

  test("finds words in noise and in a quiet room", () => {
    expectWords(segmentsOf(car), speech.words);
    expectWords(segmentsOf(record([speech.samples, PATHS.nearPrimary])), speech.words);
  });

  test("finds the talker and not the radio", () => {
    const scene = record([speech.samples, PATHS.nearPrimary], [radio(SECONDS, 1500), PATHS.referenceSide]);
    expectWords(segmentsOf(scene), speech.words);
  });

  test("forgets a tone that has stopped", () => {
    const { samples, words } = talk(SECONDS, { start: 3.5 });
    const scene = record([samples, PATHS.nearPrimary], [radio(SECONDS, 1500), PATHS.referenceSide], road);
    const afterTone = (x, phase) =>
      Float32Array.from([...signal(at(5), (i) => 20000 * Math.sin(0.35 * i + phase)), ...x]);
    const segments = segmentsOf({
      primary: afterTone(scene.primary, 0),
      reference: afterTone(scene.reference, 1),
    });
    const shifted = segments.map(({ start, end }) => ({ start: start - 5, end: end - 5 }));
    expectWords(
      shifted.filter(({ end }) => end > 2),
      words,
      0.15,
      0.25,
    );
  });

  test("finds a word at the very start", () => {
    const { samples, words } = talk(5, { start: 0 });
    expectWords(
      segmentsOf(record([samples, PATHS.nearPrimary], [noise(5, 200), PATHS.referenceSide])),
      words,
      0.05,
      0.25,
    );
  });

  test("does not take a louder primary under a radio for endless speech", () => {
    const { primary, reference } = record(
      [radio(SECONDS, 1500), PATHS.referenceSide],
      [noise(SECONDS, 200), PATHS.referenceSide],
    );
    const segments = segmentsOf({ primary, reference: scaled(reference, 0.4) });
    expect(segments.reduce((sum, { start, end }) => sum + end - start, 0)).toBeLessThan(SECONDS / 3);
  });

  test.each([0.4, 2.5])("is not misled by a reference gain of %f", (gain) => {
    expectWords(segmentsOf({ ...car, reference: scaled(car.reference, gain) }), speech.words);
  });

  test("holds through half a minute of unbroken talk", () => {
    const { samples, words } = talk(32, { period: 0.55 });
    const segments = segmentsOf(record([samples, PATHS.nearPrimary], [noise(32, 500), PATHS.referenceSide]));
    expectWords(segments, [{ start: words[0].start, end: words.at(-1).end }]);
  });

  test.each([
    ["a DC offset", () => 9800],
    ["a start-up pop", (i) => 20000 * Math.exp(-i / at(0.04))],
    ["mains hum", (i) => 3000 * Math.sin((2 * Math.PI * 50 * i) / at(1))],
    ["a peak near −40 dBFS", (_, v) => -0.98 * v],
  ])("gives the same segments with %s", (_, extra) => {
    const add = (x) => x.map((v, i) => v + extra(i, v));
    expectWords(
      segmentsOf({ primary: add(car.primary), reference: add(car.reference) }),
      segmentsOf(car),
      0.035,
      0.035,
    );
  });

  test.each(["referenceSide", "primarySide", "nearPrimary"])(
    "lets go of noise that steps up by 20 dB, %s",
    (place) => {
      const { samples, words } = talk(SECONDS, { start: 6, level: 8000 });
      const fan = noise(SECONDS, 1000, 2).fill(0, 0, at(2));
      const scene = record(
        [samples, PATHS.nearPrimary],
        [noise(SECONDS, 100), PATHS.referenceSide],
        [fan, PATHS[place]],
      );
      const segments = segmentsOf(scene);
      expect(segments.filter(({ start, endReported }) => start < 5.5 && endReported > 4)).toEqual([]);
      if (place !== "nearPrimary")
        expectWords(
          segments.filter(({ start }) => start > 4),
          words,
        );
    },
  );
});

describe("CancellerEndpointer", () => {
  test("never lowers a frame's verdict as sensitivity rises, and scores 0.5 at its threshold", () => {
    const faint = record([scaled(speech.samples, 0.15), PATHS.nearPrimary], road);
    const endpointers = [0, 0.25, 0.5, 0.75, 1].map(
      (sensitivity) => new CancellerEndpointer(settingsFor({ sensitivity })),
    );
    const totals = endpointers.map(() => 0);
    const onFrame = ({ cancellation }) =>
      endpointers.forEach((endpointer, i) => {
        endpointer.push(cancellation);
        totals[i] += endpointer.verdict;
        expect(endpointer.verdict).toBeGreaterThanOrEqual(endpointers[i - 1]?.verdict ?? VERDICT_QUIET);
        expect(endpointer.score > 0.5).toBe(endpointer.verdict === VERDICT_SPEECH);
      });
    cancel(faint, { onFrame });
    expect(totals.at(-1)).toBeGreaterThan(totals[0]);
  });

  /** Feeds an endpointer 2 s of background that is cancelled by 10 dB, and returns a way to feed it more. */
  function afterBackground() {
    const endpointer = new CancellerEndpointer(settingsFor());
    const feed = (frames, dropDb, highSnr = false) => {
      const frame = new Cancellation();
      frame.reference.fill(1e7 * 10 ** (-dropDb / 10) * (dropDb > 0 ? 100 : 1));
      frame.residual.fill(dropDb > 0 ? 1e8 : 1e6);
      Object.assign(frame, {
        primaryDb: 60,
        referenceDb: 60,
        nearDb: dropDb,
        highSnr,
        background: dropDb === 0,
      });
      for (let i = 0; i < frames; i++) endpointer.push(frame);
      return endpointer.verdict;
    };
    feed(200, 0);
    return { endpointer, feed };
  }

  test("sets the threshold 3 dB under the mean and freezes it in speech (equation 4, conditions 1 and 2)", () => {
    const { endpointer, feed } = afterBackground();
    expect(endpointer.threshold).toBeCloseTo(7, 2);
    expect(feed(40, 8)).toBe(VERDICT_SPEECH);
    expect(endpointer.evidence).toBeCloseTo(2, 1);
    expect(endpointer.threshold).toBeCloseTo(7, 2);
    expect(feed(15, 0)).toBe(VERDICT_QUIET);
  });

  test("gives up on a difference that lingers near the threshold (condition 3)", () => {
    const { feed } = afterBackground();
    feed(20, 8);
    expect(feed(12, 1.5)).not.toBe(VERDICT_QUIET);
    expect(feed(16, 1.5)).toBe(VERDICT_QUIET);
  });

  test("ends by the envelopes after more than 20 frames of high SNR (condition 4)", () => {
    const [long, short] = [afterBackground(), afterBackground()];
    long.feed(30, 8, true);
    short.feed(30, 8, false);
    expect(long.feed(15, 0.01, true)).not.toBe(VERDICT_QUIET);
    expect(short.feed(15, 0.01, true)).toBe(VERDICT_QUIET);
    expect(long.feed(1, 0.01, false)).toBe(VERDICT_QUIET);
  });
});
