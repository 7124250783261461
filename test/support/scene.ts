// Puts clips and noises on a time line, and holds what a detector finds there against the labels.
import { Detector } from "../../device/index.ts";
import { MARGIN_SECONDS } from "./clips.ts";
import { RATE } from "./signals.ts";

/** The amplitude, on the 16-bit scale, of a level in dB from full scale. */
export const amplitudeOf = (levelDb) => 32768 * 10 ** (levelDb / 20);

/** A way from a source to a microphone with no echoes. */
export const direct =
  (gainDb = 0, delaySamples = 0) =>
  (samples) => {
    const heard = new Float32Array(samples.length + delaySamples);
    const gain = 10 ** (gainDb / 20);
    for (let i = 0; i < samples.length; i++) heard[i + delaySamples] = gain * samples[i];
    return heard;
  };

/** Levels are RMS in dB from full scale. `paths` has a function for each channel, which gives what it hears. */
export class Scene {
  labels = [];

  constructor(seconds, channels = 1) {
    this.seconds = seconds;
    this.tracks = Array.from({ length: channels }, () => new Float32Array(Math.round(seconds * RATE)));
  }

  /** Adds samples that have an RMS of 1. */
  add(samples, levelDb, { at = 0, paths = [direct()] } = {}) {
    const [gain, offset] = [amplitudeOf(levelDb), Math.round(at * RATE)];
    paths.forEach((path, channel) => {
      const [heard, track] = [path(samples), this.tracks[channel]];
      const count = Math.min(heard.length, track.length - offset);
      for (let i = 0; i < count; i++) track[offset + i] += gain * heard[i];
    });
    return this;
  }

  /** Adds `noise(seconds, seed)` all through, unrelated from one channel to the next. */
  addToEach(noise, levelDb, seed) {
    const gain = amplitudeOf(levelDb);
    this.tracks.forEach((track, channel) => {
      const samples = noise(this.seconds, seed + 1000 * channel);
      for (let i = 0; i < track.length; i++) track[i] += gain * samples[i];
    });
    return this;
  }

  /** Adds a clip of speech that starts at `at`, and labels it. Returns the time of its end. */
  say({ samples, seconds, text }, levelDb, at, paths) {
    if (at + seconds > this.seconds) throw new RangeError(`"${text}" would end after the scene`);
    this.add(samples, levelDb, { at: at - MARGIN_SECONDS, paths });
    this.labels.push({ start: at, end: at + seconds, text });
    return at + seconds;
  }

  /** Interleaved, and saturated unless `convert` says otherwise. */
  toSamples(convert = (x) => Math.max(-32768, Math.min(32767, x))) {
    const channels = this.tracks.length;
    const samples = new Int16Array(channels * this.tracks[0].length);
    this.tracks.forEach((track, channel) => {
      for (let i = 0; i < track.length; i++) samples[channels * i + channel] = convert(Math.round(track[i]));
    });
    return samples;
  }
}

/** A label is missed if less than this share of it is marked as speech. */
const MIN_HEARD_SHARE = 0.5;
/** A segment is a false alarm if it touches no label, or runs on for this long outside them. */
const MAX_STRAY_SECONDS = 0.6;

export const NO_ERRORS = { missed: [], falseAlarms: [] };

const lengthOf = ({ start, end }) => end - start;
/** Seconds of a span that lie within any of the others, which are in order of their starts. */
function overlap(span, others) {
  let [seconds, from] = [0, span.start];
  for (const { start, end } of others) {
    seconds += Math.max(0, Math.min(span.end, end) - Math.max(from, start));
    from = Math.max(from, end);
  }
  return seconds;
}
const timesOf = ({ start, end }) => `${start.toFixed(2)} to ${end.toFixed(2)} s`;

/** What a detector with these options gets wrong in a scene, to compare with `NO_ERRORS`. */
export function errorsIn(scene, options = {}, { convert, minHeardShare = MIN_HEARD_SHARE } = {}) {
  const labels = scene.labels.toSorted((a, b) => a.start - b.start);
  const segments = [];
  const detector = new Detector({
    ...options,
    channels: scene.tracks.length,
    onSpeechEnd: ({ start, end }) => segments.push({ start, end }),
  });
  detector.push(scene.toSamples(convert));
  detector.flush();
  detector.close();
  const isFalse = (segment) => {
    const speechSeconds = overlap(segment, labels);
    return speechSeconds === 0 || lengthOf(segment) - speechSeconds > MAX_STRAY_SECONDS;
  };
  return {
    missed: labels
      .filter((label) => overlap(label, segments) < minHeardShare * lengthOf(label))
      .map((label) => `${label.text}, ${timesOf(label)}`),
    falseAlarms: segments.filter(isFalse).map(timesOf),
  };
}
