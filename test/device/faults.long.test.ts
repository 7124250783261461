import { describe, expect, test } from "vitest";
import { detect, recordingDetector } from "../support/audio.ts";
import {
  bend,
  bounds,
  CAR,
  channelOf,
  DIGITS,
  expectNear,
  gaussian,
  join,
  METHOD_CASES,
  RATE,
  toSamples,
} from "../support/signals.ts";
import { INSPECTED, nonFinite } from "./state.ts";

const kinds = ({ faults }) => faults.map(({ kind }) => kind);
const sine = (hz, seconds) => Math.sin(2 * Math.PI * hz * seconds);

describe.each(METHOD_CASES)("%s with %i channels", (method, channels, fixture) => {
  const options = { method, channels, onAudio: undefined };
  const { samples, labels } = fixture;
  const healthy = bounds(detect(samples, options));
  const at = (seconds) => Math.round(seconds * RATE) * channels;

  test.each([
    ["a DC offset", 0, (x) => x + 9830],
    ["a start-up pop", 0.05, (x, t) => x + 16000 * Math.exp(-t / 0.045)],
    ["50 Hz hum", 0.05, (x, t) => x + 600 * sine(50, t) + 60 * sine(100, t) + 30 * sine(150, t)],
    ["60 Hz hum", 0.05, (x, t) => x + 600 * sine(60, t) + 60 * sine(120, t) + 30 * sine(180, t)],
    ["a peak of −40 dBFS", 0.1, (x) => x * (328 / 16000)],
  ])("%s leaves the segments alone", (_, tolerance, change) => {
    const result = detect(bend(fixture, change), options);
    expectNear(bounds(result), healthy, tolerance);
    expect(kinds(result)).toEqual([]);
  });

  test("clipping is reported once, and the words are still found", () => {
    const result = detect(
      bend(fixture, (x) => 3 * x),
      options,
    );
    expectNear(bounds(result), healthy, 0.1);
    expect(kinds(result)).toEqual(["clipping"]);
  });

  test("samples that are off by a bit are clipping too, and the message names the format", () => {
    // Read a clock early, the last bit of one sample becomes the sign of the next.
    const slipped = samples.map((x, i) => ((x & 0xffff) >> 1) | (samples[i - 1] << 15));
    const { message } = detect(slipped, options).faults.find(({ kind }) => kind === "clipping");
    expect(message).toMatch(/I2S format/);
  });

  test("speech from the first sample is found", () => {
    const heard = healthy.filter(
      ({ start }) => detect(samples.subarray(at(start + 0.02)), options).segments[0]?.start < 0.15,
    );
    // At 5 dB, a method that goes by level can take a first word for the noise that it has yet to hear.
    // `edge` has no rise to go on, and needs the word to end sharply.
    const missable = fixture === CAR ? { auto: 0, entropy: 1, canceller: 1, edge: 3 }[method] : 0;
    expect(heard.length).toBeGreaterThanOrEqual(healthy.length - missable);
  });

  test("speech up to the last sample is found", () => {
    const to = healthy.at(-1).end - 0.2;
    const found = bounds(detect(samples.subarray(0, at(to)), options));
    expect(found).toHaveLength(healthy.length);
    expect(found.at(-1).end).toBeGreaterThan(to - 0.05);
  });

  test("two minutes of unbroken speech are one utterance", () => {
    const words = join(...labels.map(({ start, end }) => samples.subarray(at(start), at(end))));
    const talk = Array(Math.ceil(at(120) / words.length)).fill(words);
    const found = bounds(
      detect(join(samples.subarray(0, at(1)), ...talk), {
        ...options,
        onFrame: undefined,
        minSilenceMs: 500,
      }),
    );
    expect(found).toHaveLength(1);
    expect(found[0].end - found[0].start).toBeGreaterThan(119);
  });

  test.each([
    ["zeros", () => 0],
    ["a tone", (t, channel) => 8000 * sine(440, t + channel * 0.0003)],
    ["a square wave", (t, channel) => (sine(200, t + 0.00001 + channel * 0.0003) > 0 ? 32767 : -32768)],
  ])("after ten minutes of %s, detection is as on a fresh start", (_, wave) => {
    let finite = true;
    const onFrame = ({ speech, energy }) => (finite &&= Number.isFinite(speech + energy));
    const { detector, result } = recordingDetector({ ...options, onFrame, ...INSPECTED });
    const second = bend({ samples: new Int16Array(at(1)), channels }, (_, t, channel) => wave(t, channel));
    for (let i = 0; i < 600; i++) detector.push(second);
    expect(nonFinite(detector)).toEqual([]);
    detector.push(samples);
    detector.flush();
    expect(finite).toBe(true);
    expect(nonFinite(detector)).toEqual([]);
    expect(kinds(result)).not.toContain("restarted");
    expectNear(
      bounds(result).filter(({ end }) => end > 2),
      healthy,
      0.12,
      600,
    );
  });

  test("noise that steps up by 20 dB holds no segment for more than 2 s", () => {
    const noise = gaussian(5);
    const step = toSamples(Array.from({ length: at(10) }, (_, i) => noise() * (i < at(3) ? 100 : 1000)));
    expect(bounds(detect(step, options)).filter(({ end }) => end > 5)).toEqual([]);
  });
});

describe.each(["auto", "entropy", "edge", "canceller", "harmonic"])(
  "%s with a failed microphone",
  (method) => {
    const left = channelOf(CAR.samples, 0);
    const alone = detect(left, { channels: 1, method: method === "canceller" ? "entropy" : method });
    const failures = [
      ["dead", "reference-dead", () => 0],
      ["stuck", "reference-dead", () => -1234],
      ["a copy", "reference-copy", (t) => left[Math.round(t * RATE)]],
    ];

    test.each(failures)(
      "the reference %s from the start gives the result of one microphone",
      (_, kind, failed) => {
        const result = detect(
          bend(CAR, (x, t, channel) => (channel ? failed(t) : x)),
          { method },
        );
        expect(bounds(result)).toEqual(bounds(alone));
        expect(result.segments.map(({ audio }) => audio.join())).toEqual(
          alone.segments.map(({ audio }) => audio.join()),
        );
        expect(kinds(result)).toEqual([kind]);
      },
    );

    test.each(failures)(
      "the reference %s for a while is reported, and used again afterwards",
      (_, kind, failed) => {
        const result = detect(
          bend(CAR, (x, t, channel) => (channel && t > 2.603 && t < 4.1 ? failed(t) : x)),
          { method },
        );
        expect(kinds(result)).toEqual([kind]);
        expect(result.faults[0].time).toBeCloseTo(2.9, 1);
        const overlaps = (spans, span) =>
          spans.some(({ start, end }) => start < span.end && span.start < end);
        expect(bounds(result).filter((span) => !overlaps(CAR.labels, span))).toEqual([]);
        expect(
          CAR.labels.filter((word) => overlaps(alone.segments, word) && !overlaps(result.segments, word)),
        ).toEqual([]);
        const preRollNoise = ({ segments }) =>
          segments
            .at(-1)
            .audio.slice(0, 3200)
            .reduce((total, x) => total + x * x, 0);
        expect(preRollNoise(result)).toBeLessThan(0.7 * preRollNoise(alone));
      },
    );

    test("with the primary dead, the other is used", () => {
      const result = detect(
        bend(CAR, (_, t, channel) => (channel ? left[Math.round(t * RATE)] : 0)),
        { method },
      );
      expect(bounds(result)).toEqual(bounds(alone));
      expect(kinds(result)).toEqual(["primary-dead"]);
    });

    test("swapped channels are reported, naming the option", () => {
      const swapped = CAR.samples.map((_, i) => CAR.samples[i ^ 1]);
      const { faults } = detect(join(swapped, swapped), { method });
      expect(kinds({ faults })).toEqual(["swapped"]);
      expect(faults[0].message).toContain("primary option to 1");
    });
  },
);

test("an input that never varies is reported, and one that falls silent is not", () => {
  expect(kinds(detect(new Int16Array(11 * RATE), { channels: 1 }))).toEqual(["no-signal"]);
  expect(kinds(detect(join(CAR.samples, new Int16Array(22 * RATE))))).toEqual([]);
});

test("a primary that gives only its own hiss is reported, and the other is used", () => {
  const hiss = gaussian(9);
  const stereo = toSamples(Array.from(DIGITS.samples).flatMap((x) => [20 * hiss(), x]));
  const result = detect(stereo);
  expect(kinds(result)).toEqual(["primary-dead"]);
  expectNear(bounds(result).slice(-4), bounds(detect(DIGITS.samples, { channels: 1 })).slice(-4), 0.05);
});
