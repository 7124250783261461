import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as api from "../../device/index.ts";
import { cleaner, detect, recordingDetector } from "../support/audio.ts";
import { bounds, CAR, DIGITS, expectNear, join, METHOD_CASES, RATE, resample } from "../support/signals.ts";

function cleaned(samples, options) {
  const parts = [];
  const stream = cleaner({ channels: 2, ...options }, (part) => parts.push(part.slice()));
  stream.push(samples);
  stream.flush();
  return join(...parts);
}

test("the package exports Detector alone", () => {
  expect(Object.keys(api)).toEqual(["Detector"]);
});

describe.each(METHOD_CASES)("%s with %i channels", (method, channels, fixture) => {
  const options = { method, channels, words: true, pitch: true };
  const whole = detect(fixture.samples, options);

  test("finds each word, and reports no fault", () => {
    expectNear(bounds(whole), fixture.labels, method === "auto" ? 0.15 : 0.3);
    expect(whole.faults).toEqual([]);
  });

  test("gives one frame for every 10 ms, whose score follows the speech", () => {
    expect(whole.frames.map(({ time }) => time)).toEqual(
      Array.from({ length: fixture.samples.length / channels / 160 }, (_, i) => i / 100),
    );
    const inside = ({ time }) => fixture.labels.some(({ start, end }) => start <= time && time < end);
    const mean = (frames) => frames.reduce((total, { speech }) => total + speech, 0) / frames.length;
    expect(mean(whole.frames.filter(inside))).toBeGreaterThan(
      mean(whole.frames.filter((frame) => !inside(frame))) + 0.3,
    );
  });

  test("does not depend on how the stream is cut", () => {
    const sizes = fc.array(fc.oneof(fc.nat(3), fc.nat(700), fc.nat(30000)), { minLength: 1 });
    fc.assert(
      fc.property(sizes, (cuts) => {
        const { detector, result } = recordingDetector(options);
        for (let at = 0, i = 0; at < fixture.samples.length; i++) {
          const size = cuts[i % cuts.length] + (i % 7 === 0 ? 101 : 0);
          detector.push(fixture.samples.subarray(at, (at += size)));
        }
        detector.flush();
        expect(JSON.stringify(result) === JSON.stringify(whole)).toBe(true);
      }),
      { seed: 2, numRuns: 3 },
    );
  });

  test("finds the same with every extra turned off", () => {
    const plain = detect(fixture.samples, { method, channels, onAudio: undefined, onFrame: undefined });
    expect(plain.segments.map(({ start, end, endReported }) => [start, end, endReported])).toEqual(
      whole.segments.map(({ start, end, endReported }) => [start, end, endReported]),
    );
  });

  test("finds no less as sensitivity rises", () => {
    const totals = [0, 0.25, 0.5, 0.75, 1].map((sensitivity) =>
      bounds(detect(fixture.samples, { method, channels, sensitivity })).reduce(
        (total, { start, end }) => total + Math.round(100 * (end - start)),
        0,
      ),
    );
    expect(totals).toEqual(totals.toSorted((a, b) => a - b));
    expect(totals[4]).toBeGreaterThan(totals[0]);
  });
});

describe.each([8000, 16000, 32000, 48000])("at %i Hz", (sampleRate) => {
  // It stops in the middle of a word and of a frame.
  const samples = resample(CAR, sampleRate).subarray(0, 2 * (Math.round(6.4 * sampleRate) + 33));
  const stream = cleaned(samples, { sampleRate });

  test("finds the words", () => {
    expectNear(
      bounds(detect(samples, { sampleRate })),
      CAR.labels.map(({ start, end }) => ({ start, end: Math.min(end, 6.4) })),
      0.15,
    );
  });

  test("cancels noise", () => {
    const power = (x, stride) => {
      let sum = 0;
      for (let i = 0.8 * sampleRate; i < 1.6 * sampleRate; i++)
        sum += (x[i * stride] - x[(i - sampleRate / 8000) * stride]) ** 2;
      return sum;
    };
    expect(stream.length).toBe(samples.length / 2);
    expect(10 * Math.log10(power(samples, 2) / power(stream, 1))).toBeGreaterThan(3);
  });

  test.each([{}, { preRollMs: 0 }, { preRollMs: 2000 }, { maxSpeechMs: 130 }, { minSilenceMs: 1500 }])(
    "delivers each sample from pre-roll to end once, with %o",
    (options) => {
      const { segments } = detect(samples, { sampleRate, ...options });
      let delivered = 0;
      for (const { start, end, audio } of segments) {
        const from = Math.max(
          delivered,
          Math.round((start - (options.preRollMs ?? 300) / 1000) * sampleRate),
        );
        delivered = Math.round(end * sampleRate);
        expect(audio.length).toBe(delivered - from);
        expect(audio.findIndex((sample, i) => sample !== stream[from + i])).toBe(-1);
      }
      expect(delivered).toBe(stream.length);
    },
  );
});

test("with one microphone the audio is the input, less its DC", () => {
  let previous = DIGITS.samples[0];
  let output = 0;
  const expected = Array.from(DIGITS.samples, (x) => {
    output = (1 - (2 * Math.PI * 10) / RATE) * output + x - previous;
    previous = x;
    return output;
  });
  expect(cleaned(DIGITS.samples, { channels: 1 }).every((x, i) => Math.abs(x - expected[i]) < 0.6)).toBe(
    true,
  );
});

test("primary: 1 listens to the second channel", () => {
  const swapped = CAR.samples.map((_, i) => CAR.samples[i ^ 1]);
  expect(bounds(detect(swapped, { primary: 1 }))).toEqual(bounds(detect(CAR.samples)));
});

test("push reads only the first `count` elements", () => {
  const detector = new api.Detector({ channels: 1 });
  detector.push(new Int16Array(1000), 160);
  expect(detector.time).toBe(0.01);
  for (const count of [-1, 1.5, 1001, NaN])
    expect(() => detector.push(new Int16Array(1000), count)).toThrow(RangeError);
  expect(() => detector.push(new Float64Array(4))).toThrow("Int16Array");
});

test.each([
  [{ sampleRate: 44100 }, "sampleRate must be 8000, 16000, 32000 or 48000, not 44100"],
  [{ channels: 3 }, "channels must be 1 or 2"],
  [{ channels: 1, primary: 1 }, "primary must be 0"],
  [{ method: "best" }, 'not "best"'],
  [{ method: "canceller", channels: 1 }, "needs two channels"],
  [{ sensitivity: NaN }, "sensitivity must be a number from 0 to 1"],
  [{ minSpeechMs: "100" }, "minSpeechMs"],
  [{ maxSpeechMs: 0 }, "10 or more"],
  [{ entropyBins: 50.5 }, "whole number"],
  [{ words: 1 }, "true or false"],
  [{ pitchMinHz: 300, pitchMaxHz: 200 }, "less than"],
  [{ minSilence: 300 }, 'no option named "minSilence"'],
])("refuses %o", (options, message) => {
  expect(() => new api.Detector({ channels: 2, ...options })).toThrow(RangeError);
  expect(() => new api.Detector({ channels: 2, ...options })).toThrow(message);
});
