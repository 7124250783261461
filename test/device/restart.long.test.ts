import { expect, test } from "vitest";
import { coreOf, INSPECTED } from "../../device/inspect.ts";
import { recordingDetector } from "../support/audio.ts";
import { CAR, DIGITS, RATE } from "../support/signals.ts";
import { nonFinite, numbersOf } from "./state.ts";

/** Whether a place holds floats: an integer field cannot hold a NaN on the board. */
const isFloat = ({ owner, key }) =>
  owner[key] instanceof Float32Array || (typeof owner[key] === "number" && !Number.isInteger(owner[key]));

const poisoned = new Set();

test.each([
  ["auto", CAR],
  ["canceller", CAR],
  ["edge", DIGITS],
  ["harmonic", DIGITS],
])(
  "under %s, a NaN anywhere in the state is gone in a second, and the next word is found",
  (method, fixture) => {
    const { samples, channels, labels } = fixture;
    const part = (from, to) =>
      samples.subarray(Math.round(from * RATE) * channels, Math.round(to * RATE) * channels);
    const [{ start, end }] = labels;
    const lead = Math.min(start, 0.5);
    const open = () => {
      const recording = recordingDetector({ ...INSPECTED, method, channels, words: true, onAudio() {} });
      recording.detector.push(part(start - lead, end));
      return recording;
    };
    let restarts = 0;
    for (const place of numbersOf(coreOf(open().detector)).filter(isFloat)) {
      // Each field of each class is tried once, and again in each method that has it.
      const field = `${place.path.includes(".method.") ? method : ""} ${place.owner.constructor.name}.${place.key}`;
      if (poisoned.has(field)) continue;
      poisoned.add(field);
      const { detector, result } = open();
      const { owner, key } = numbersOf(coreOf(detector)).find(({ path }) => path === place.path);
      if (typeof owner[key] === "number") owner[key] = NaN;
      else owner[key].fill(NaN);
      detector.push(part(end, end + 1));
      expect(nonFinite(detector), place.path).toEqual([]);
      restarts += result.faults.filter(({ kind }) => kind === "restarted").length;
      const resumed = detector.time;
      detector.push(part(start - lead, end + 0.1));
      detector.flush();
      expect(
        result.segments.every((segment) => segment.end > segment.start),
        place.path,
      ).toBe(true);
      expect(result.segments.at(-1)?.end, place.path).toBeGreaterThan(resumed + lead);
    }
    expect(restarts).toBeGreaterThan(0);
  },
);
