import { describe, expect, test } from "vitest";
import { Detector } from "../../device/index.ts";
import { detect, recordingDetector } from "../support/audio.ts";
import { bounds, CAR, channelOf, DIGITS, expectNear, METHOD_CASES, RATE } from "../support/signals.ts";

const mono = { channels: 1 };
const expected = bounds(detect(DIGITS.samples, mono));

describe.each(METHOD_CASES)("%s with %i channels", (method, channels, { samples, labels }) => {
  const at = (seconds) => Math.round(seconds * RATE) * channels;

  test("muting closes the open utterance, hides the audio, and detection resumes at once", () => {
    const { detector, result } = recordingDetector({ method, channels, preRollMs: 1000 });
    const [from, to] = [labels[0].end - 0.15, labels[2].start - 0.2];
    detector.push(samples.subarray(0, at(from)));
    detector.muted = true;
    expect(result.segments).toHaveLength(1);
    expect(result.segments[0].end).toBeLessThanOrEqual(from + 1e-9);
    const frames = result.frames.length;
    detector.push(samples.subarray(at(from), at(to)));
    expect(result.frames).toHaveLength(frames);
    detector.muted = false;
    detector.push(samples.subarray(at(to)));
    detector.flush();
    const later = result.segments.slice(1);
    expectNear(bounds({ segments: later }), bounds(detect(samples, { method, channels })).slice(2), 0.1);
    expect(later[0].audio.length).toBe(Math.round((later[0].end - to) * RATE));
  });

  test("reset gives what a new detector gives", () => {
    const { detector, result } = recordingDetector({ method, channels });
    detector.push(samples.subarray(0, at(labels[1].end) + 1));
    detector.reset();
    result.segments.length = result.frames.length = 0;
    detector.push(samples);
    detector.flush();
    expect(JSON.stringify(result) === JSON.stringify(detect(samples, { method, channels }))).toBe(true);
  });
});

test("channels stay in step when muting or flushing splits a pair of samples", () => {
  const { detector, result } = recordingDetector({ talker: "near" });
  detector.push(CAR.samples.subarray(0, 16001));
  detector.flush();
  detector.flush();
  detector.push(CAR.samples.subarray(16001, 20001));
  detector.muted = true;
  detector.push(CAR.samples.subarray(20001, 20603));
  detector.muted = false;
  detector.push(CAR.samples.subarray(20603));
  detector.flush();
  expectNear(bounds(result), CAR.labels, 0.15);
  expect(result.faults).toEqual([]);
});

test.each([2 ** 31, 2 ** 32])("times stay right across sample %i", (limit) => {
  const { detector, result } = recordingDetector(mono);
  const skipped = limit - 3 * RATE;
  const silence = new Int16Array(2 ** 20);
  detector.muted = true;
  for (let left = skipped; left > 0; left -= silence.length)
    detector.push(silence, Math.min(left, silence.length));
  detector.muted = false;
  detector.push(DIGITS.samples);
  detector.flush();
  expectNear(bounds(result), expected, 1e-6, skipped / RATE);
});

test("a callback that throws loses nothing: push finishes, then throws the first error", () => {
  const ends = [];
  const detector = new Detector({
    ...mono,
    onSpeechStart({ start }) {
      throw new Error(`at ${start}`);
    },
    onSpeechEnd: ({ start, end }) => ends.push({ start, end }),
  });
  expect(() => detector.push(DIGITS.samples)).toThrow(`at ${expected[0].start}`);
  detector.flush();
  expect(ends).toEqual(expected);
});

test("push from a callback is refused, and detection goes on", () => {
  const { detector, result } = recordingDetector({
    ...mono,
    onFrame: () => detector.push(new Int16Array(160)),
  });
  expect(() => detector.push(DIGITS.samples)).toThrow("push cannot be called from a callback");
  expect(bounds(result)).toEqual(expected);
});

test("close from a callback stops all callbacks, and may be repeated", () => {
  let calls = 0;
  const detector = new Detector({
    ...mono,
    onAudio() {
      calls++;
      this.close();
    },
  });
  detector.push(DIGITS.samples);
  detector.close();
  expect(calls).toBe(1);
  for (const method of ["push", "flush", "reset"])
    expect(() => detector[method](DIGITS.samples)).toThrow("after close");
});

test.each([
  ["close", (detector) => detector.close(), 5],
  ["reset", (detector) => detector.reset(), 5],
  [
    "an error",
    () => {
      throw new Error("mine");
    },
    undefined,
  ],
])("%s in the middle of a pre-roll", (_, action, stopsAt) => {
  const firstWord = DIGITS.samples.subarray(0, Math.round(DIGITS.labels[0].end * RATE));
  function deliveries(act) {
    const frames = [];
    const onAudio = (samples) => frames.push([...samples]) === 5 && act(detector);
    const detector = new Detector({ ...mono, onAudio });
    try {
      for (let at = 0; at < firstWord.length && frames.length === 0; at += 160)
        detector.push(firstWord.subarray(at, at + 160));
    } catch (error) {
      expect(error.message).toBe("mine");
    }
    return frames;
  }
  const whole = deliveries(() => {});
  expect(whole.length).toBeGreaterThan(30);
  expect(deliveries(action)).toEqual(whole.slice(0, stopsAt));
});

test("after reset from a callback, the rest of the push is a new stream", () => {
  let cut;
  const ends = [];
  const detector = new Detector({
    ...mono,
    onSpeechEnd({ start, end }) {
      if (cut) return void ends.push({ start, end });
      cut = Math.round(detector.time * RATE);
      detector.reset();
    },
  });
  detector.push(DIGITS.samples);
  detector.flush();
  expect(ends).toEqual(bounds(detect(DIGITS.samples.subarray(cut), mono)));
  expect(ends).toHaveLength(4);
});

test("muting from a callback ends the utterance there, and skips the rest of the push", () => {
  const ends = [];
  let heard;
  const detector = new Detector({
    ...mono,
    onSpeechStart() {
      heard = detector.time;
      detector.muted = true;
    },
    onSpeechEnd: ({ start, end }) => ends.push({ start, end }),
  });
  detector.push(DIGITS.samples);
  expect(ends).toEqual([{ start: expected[0].start, end: heard }]);
  expect(detector.time).toBe(DIGITS.samples.length / RATE);
});

test.each([1, 2])("with %i channels, unmuting in noise opens no utterance", (channels) => {
  const noise = CAR.samples.subarray(0, 2 * 1.5 * RATE);
  const samples = channels === 2 ? noise : channelOf(noise, 0);
  const { detector, result } = recordingDetector({ channels });
  for (let round = 0; round < 20; round++) {
    detector.push(samples.subarray(0, samples.length - 886 * round));
    detector.muted = true;
    detector.muted = false;
  }
  expect(bounds(result)).toEqual([]);
});
