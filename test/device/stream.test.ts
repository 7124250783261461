import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Detector } from "../../device/index.ts";
import { detect } from "../support/audio.ts";
import { CAR, channelOf, join } from "../support/signals.ts";

const STEREO = CAR.samples.subarray(0, 2 * 48000);
const LAYOUTS = [
  [{ channels: 1 }, 0],
  [{ channels: 2 }, 30],
  [{ channels: 1, denoise: true, autoGain: true }, 30],
  [{ channels: 1, echo: true }, 30],
  [{ channels: 2, echo: true, denoise: 12, autoGain: -20 }, 60],
];
const samplesFor = ({ channels }) => (channels === 2 ? STEREO : channelOf(STEREO, 0));

function streaming(options) {
  const pieces = [];
  const detector = new Detector({
    onFault() {},
    ...options,
    onStream(samples) {
      pieces.push({ samples: samples.slice(), time: this.time });
      options.onStream?.call(this, samples);
    },
  });
  return { detector, pieces, whole: () => join(...pieces.map(({ samples }) => samples)) };
}

describe.each(LAYOUTS)("with %o", (options, delayMs) => {
  const samples = samplesFor(options);

  test("each 10 ms comes streamDelayMs after it was pushed, in speech and out of it", () => {
    const { detector, pieces } = streaming(options);
    detector.push(samples);
    expect(detector.streamDelayMs).toBe(delayMs);
    expect(pieces.map(({ samples, time }) => [samples.length, Math.round(1000 * time)])).toEqual(
      Array.from({ length: 300 - delayMs / 10 }, (_, i) => [160, 10 * (i + 1) + delayMs]),
    );
  });

  test("it holds what onAudio gets, and changes nothing else", () => {
    const { detector, whole } = streaming(options);
    detector.push(samples);
    detector.flush();
    const plain = detect(samples, { ...options, preRollMs: 0 });
    const [{ start, audio }] = plain.segments;
    expect([
      ...whole()
        .subarray(Math.round(16000 * start))
        .subarray(0, audio.length),
    ]).toEqual(audio);
    expect(detect(samples, { ...options, preRollMs: 0, onStream() {} })).toEqual(plain);
  });

  test("whatever is pushed, flushed and muted, it has a sample for each, and silence for the muted", () => {
    const acts = fc.array(fc.oneof(fc.nat(900), fc.nat(900), fc.constantFrom("flush", "mute", "unmute")), {
      maxLength: 14,
    });
    fc.assert(
      fc.property(acts, (script) => {
        const { detector, whole } = streaming({ ...options, method: "edge" });
        const muted = [];
        for (const act of [...script, "unmute", 2]) {
          if (act === "flush") detector.flush();
          else if (typeof act === "string") detector.muted = act === "mute";
          else {
            detector.push(samples.subarray(options.channels * muted.length), options.channels * act);
            muted.push(...Array(act).fill(detector.muted));
          }
        }
        detector.flush();
        expect(whole()).toHaveLength(muted.length);
        expect(whole().filter((sample, i) => muted[i] && sample !== 0)).toHaveLength(0);
      }),
      { seed: 3, numRuns: 25 },
    );
  });
});

test("with one microphone and no option, it is the input without its offset", () => {
  const input = Int16Array.from(
    { length: 16000 },
    (_, i) => 500 + Math.round(9000 * Math.sin(i * 0.4 + (i / 900) ** 2)),
  );
  const { detector, whole } = streaming({ channels: 1 });
  detector.push(input);
  expect(
    Math.max(
      ...whole()
        .subarray(8000)
        .map((x, i) => Math.abs(x - (input[8000 + i] - 500))),
    ),
  ).toBeLessThan(150);
});

test.each([false, true])("a callback that closes the detector is its last, muted: %s", (muted) => {
  const { detector, pieces } = streaming({ channels: 2, onStream: () => detector.close() });
  detector.muted = muted;
  detector.push(STEREO);
  expect(pieces).toHaveLength(1);
});

test.each([
  [{ denoise: -1 }, "denoise must be true, false or a number of 0 or more, not -1"],
  [{ autoGain: 0 }, "autoGain must be true, false or a number from -50 to -6, not 0"],
  [{ playbackRate: 96000 }, "playbackRate must be a whole number from 8000 to 48000"],
  [{ echoDelayMs: 1001 }, "echoDelayMs must be a number from 0 to 1000"],
])("%o is refused", (options, message) => {
  expect(() => new Detector({ channels: 1, ...options })).toThrow(message);
});
