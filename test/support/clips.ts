// The voice and the sounds that `auto` was not trained on, cut into clips whose labelled part has an RMS of 1.
import { readFixture } from "./audio.ts";
import { RATE } from "./signals.ts";

/** What a clip keeps on each side of its label. */
export const MARGIN_SECONDS = 0.05;

export const rms = (samples) => Math.sqrt(samples.reduce((sum, x) => sum + x * x, 0) / samples.length);

export function clipsOf(name) {
  const { samples, labels } = readFixture(name);
  const cut = (start, end) => samples.subarray(Math.round(start * RATE), Math.round(end * RATE));
  return labels.map(({ start, end, text }) => {
    const level = rms(cut(start, end));
    const clip = Float32Array.from(cut(start - MARGIN_SECONDS, end + MARGIN_SECONDS), (x) => x / level);
    return { text, seconds: end - start, samples: clip };
  });
}

export const WORDS = clipsOf("words");
export const SENTENCES = clipsOf("sentences");
export const SOUNDS = clipsOf("sounds");
