// Measures of a signal's level: where a clean recording holds speech, and its power in the speech band.
import { FRAMES_PER_SECOND } from "../../device/core/frames.ts";
import type { Span } from "../labels/span.ts";
import { mergeSpans } from "../scoring/score.ts";
import { convolved } from "./convolve.ts";
import { type Signal, dot, excerpt, inMemory } from "./signal.ts";
import { type Work, atOnce } from "./work.ts";

/** Levels are taken in this band, so that an engine's rumble does not pass for noise that masks speech. */
export const SPEECH_BAND_HZ = [200, 3800];
/** Gives the band edges about 100 Hz of transition. */
const BAND_FILTER_SECONDS = 0.032;
/** In a clean recording, what lies within this of the loudest frame is speech. */
const SPEECH_RANGE_DB = 30;
/** Shorter pauses are part of an utterance, as for a detector with default options. */
const PAUSE_SECONDS = 0.3;

export function* findSpeech(signal: Signal, sampleRate: number): Work<Span[]> {
  const powers: number[] = [];
  const edge = (frame: number): number => Math.round((frame * sampleRate) / FRAMES_PER_SECOND);
  while (edge(powers.length + 1) <= signal.length) {
    if (powers.length % FRAMES_PER_SECOND === 0) yield;
    const frame = signal.read(edge(powers.length), edge(powers.length + 1) - edge(powers.length));
    const mean = frame.reduce((sum, value) => sum + value, 0) / frame.length;
    powers.push(frame.reduce((sum, value) => sum + (value - mean) ** 2, 0));
  }
  const floor = powers.reduce((peak, power) => Math.max(peak, power), 0) * 10 ** (-SPEECH_RANGE_DB / 10);
  const loud = powers.flatMap((power, i) =>
    power > floor ? [{ start: i / FRAMES_PER_SECOND, end: (i + 1) / FRAMES_PER_SECOND }] : [],
  );
  return mergeSpans(loud, PAUSE_SECONDS);
}

/** The mean square within the speech band, over the spans or else over the whole. */
export function* measureBand(signal: Signal, sampleRate: number, spans?: readonly Span[]): Work<number> {
  const half = Math.round((BAND_FILTER_SECONDS * sampleRate) / 2);
  const [low, high] = SPEECH_BAND_HZ.map((hz) => (2 * Math.PI * hz) / sampleRate);
  const taps = Float32Array.from({ length: 2 * half + 1 }, (_, i) => {
    const n = i - half;
    const ideal = n === 0 ? high - low : (Math.sin(high * n) - Math.sin(low * n)) / n;
    return (ideal / Math.PI) * (0.5 + 0.5 * Math.cos((Math.PI * n) / half));
  });
  const band = convolved(signal, taps, half);
  let sum = 0;
  let count = 0;
  for (const { start, end } of spans ?? [{ start: 0, end: Infinity }]) {
    const [from, to] = [start, end].map((time) => Math.min(Math.round(time * sampleRate), band.length));
    sum += yield* dot(excerpt(band, from, to - from));
    count += to - from;
  }
  return count > 0 ? sum / count : 0;
}

/** These two take samples in memory. */
export const speechSpans = (samples: Float32Array, sampleRate: number): Span[] =>
  atOnce(findSpeech(inMemory(samples), sampleRate));

export const bandPower = (samples: Float32Array, sampleRate: number, spans?: readonly Span[]): number =>
  atOnce(measureBand(inMemory(samples), sampleRate, spans));
