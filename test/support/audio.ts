import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Detector } from "../../device/index.ts";

export const fixturePath = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

/** A fixture's interleaved samples and its labels. `name` may leave out ".wav". */
export function readFixture(name) {
  const stem = name.replace(/\.wav$/, "");
  const bytes = readFileSync(fixturePath(`${stem}.wav`));
  const labels = readFileSync(fixturePath(`${stem}.txt`), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"))
    .map(([start, end, text]) => ({ start: Number(start), end: Number(end), text }));
  const samples = new Int16Array(Uint8Array.from(bytes.subarray(44)).buffer);
  return { samples, channels: bytes.readUInt16LE(22), sampleRate: bytes.readUInt32LE(24), labels };
}

/** Uniform numbers from 0 to 1, the same for the same seed. */
export function seededRandom(seed) {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** A detector, and everything that it has reported. A segment's `audio` is a plain array. */
export function recordingDetector(options = {}) {
  const result = { segments: [], frames: [], faults: [] };
  const detector = new Detector({
    channels: 2,
    onSpeechStart: ({ start }) => result.segments.push({ start, startReported: detector.time, audio: [] }),
    onAudio: (samples) => result.segments.at(-1).audio.push(...samples),
    onSpeechEnd: (event) => Object.assign(result.segments.at(-1), event, { endReported: detector.time }),
    onWake: (wake) => (result.wakes ??= []).push({ ...wake, reported: detector.time }),
    onFrame: (frame) => result.frames.push({ ...frame }),
    onFault: (fault) => result.faults.push(fault),
    ...options,
  });
  return { detector, result };
}

/** Runs a whole recording and returns `{ segments, frames, faults }`. */
export function detect(samples, options = {}) {
  const { detector, result } = recordingDetector(options);
  detector.push(samples);
  detector.flush();
  return result;
}

/** A detector that gives its whole cleaned stream to `onStream`. Only `autoGain` heeds the method, so that is a quick one. */
export const cleaner = (options, onStream) => new Detector({ method: "edge", ...options, onStream });
