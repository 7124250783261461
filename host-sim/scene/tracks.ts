// What the talker, a noise and the loudspeaker each give out over the length of a scene.
import type { Label } from "../labels/parse.ts";
import type { Span } from "../labels/span.ts";
import type { Pauses } from "./pauses.ts";
import type { Random } from "./random.ts";
import { type Part, type Signal, excerpt, joined, mixed, shaped, signalOf } from "./signal.ts";

export interface SpeechClip {
  signal: Signal;
  labels: readonly Label[];
  /** In the speech band, within the labels. */
  power: number;
}

export interface TrackOptions {
  sampleRate: number;
  pauses: Pauses;
  random: Random;
}

/** Long enough to hide a click at a clip's edge, short enough to leave its first sound whole. */
const SPEECH_FADE_SECONDS = 0.003;
const LOOP_FADE_SECONDS = 0.05;
/** The loudspeaker rests this long before each prompt, and up to four times as long. */
const PROMPT_PAUSE_SECONDS = 0.25;

function faded(signal: Signal, sampleRate: number): Signal {
  const fade = SPEECH_FADE_SECONDS * sampleRate;
  return shaped(signal, (value, i) => value * Math.min(1, (i + 1) / fade, (signal.length - i) / fade));
}

/** The clips at one level, with a pause before each and after the last. */
export function speechTrack(
  clips: readonly SpeechClip[],
  { sampleRate, pauses, random }: TrackOptions,
): { track: Signal; labels: Label[] } {
  const gap = (): number => Math.round(pauses.draw(random) * sampleRate);
  let length = gap();
  const parts = clips.map(({ signal, power }) => {
    const at = length;
    length += signal.length + gap();
    return { signal: faded(signal, sampleRate), at, gain: 1 / Math.sqrt(power) };
  });
  const labels = clips.flatMap(({ labels }, i) => {
    const offset = parts[i].at / sampleRate;
    return labels.map(({ start, end, text }) => ({ start: start + offset, end: end + offset, text }));
  });
  return { track: mixed(length, parts), labels };
}

/** Plays a noise from a random point, and round again with an equal-power cross-fade if it is too short. */
export function noiseTrack(noise: Signal, length: number, { sampleRate, random }: TrackOptions): Signal {
  const fade = Math.min(Math.round(LOOP_FADE_SECONDS * sampleRate), noise.length >> 2);
  const tail = noise.read(noise.length - fade, fade);
  const seam = shaped(excerpt(noise, 0, fade), (value, i) => {
    const angle = (Math.PI / 2) * ((i + 0.5) / fade);
    return value * Math.sin(angle) + tail[i] * Math.cos(angle);
  });
  const loop = joined([seam, excerpt(noise, fade, noise.length - 2 * fade)]);
  const start = Math.floor(random() * loop.length);
  return signalOf(length, (from, count) => {
    const block = new Float32Array(count);
    for (let filled = 0; filled < count;) {
      const at = (start + from + filled) % loop.length;
      const piece = loop.read(at, Math.min(count - filled, loop.length - at));
      block.set(piece, filled);
      filled += piece.length;
    }
    return block;
  });
}

/** The prompts in turn, round and round, so that most of the speech interrupts one. */
export function playbackTrack(
  prompts: readonly Signal[],
  length: number,
  { sampleRate, random }: TrackOptions,
): { track: Signal; spans: Span[] } {
  const pause = (): number => Math.round(PROMPT_PAUSE_SECONDS * (1 + 3 * random()) * sampleRate);
  const parts: Part[] = [];
  const spans: Span[] = [];
  for (let at = pause(); at < length; at += pause()) {
    const whole = prompts[spans.length % prompts.length];
    const prompt = excerpt(whole, 0, Math.min(whole.length, length - at));
    parts.push({ signal: faded(prompt, sampleRate), at });
    spans.push({ start: at / sampleRate, end: (at += prompt.length) / sampleRate });
  }
  return { track: mixed(length, parts), spans };
}
