// A device that plays prompts in a room, and ways to run a detector on what it then hears.
import { Detector } from "../../../device/index.ts";
import { coreOf, INSPECTED } from "../../../device/inspect.ts";
import { convolve } from "../../../host-sim/scene/convolve.ts";
import { cleaner } from "../../support/audio.ts";
import { SENTENCES } from "../../support/clips.ts";
import { hiss } from "../../support/noises.ts";
import { amplitudeOf, Scene } from "../../support/scene.ts";
import { gaussian, RATE, toSamples } from "../../support/signals.ts";

/** Sentences with `pause` seconds between them, from `from` seconds on, at −22 dBFS. */
export function prompts(seconds, { pause = 0.2, from = 0.3 } = {}) {
  const track = new Float32Array(Math.round(seconds * RATE));
  for (let [at, i] = [Math.round(from * RATE), 0]; at < track.length; i++) {
    const { samples } = SENTENCES[i % SENTENCES.length];
    track.set(samples.subarray(0, track.length - at), at);
    at += samples.length + Math.round(pause * RATE);
  }
  return toSamples(track.map((x) => x * amplitudeOf(-22)));
}

/** What a microphone hears of `played`: `delayMs` later, with a tail 12 dB down, and clipped softly by `drive`. */
export function echoOf(played, { delayMs = 40, gainDb = -4, drive = 0.01, seed = 1 } = {}) {
  const random = gaussian(seed);
  const lead = Math.round((delayMs * RATE) / 1000);
  const response = new Float32Array(lead + 1600);
  for (let i = 1; i < 1600; i++) response[lead + i] = 0.02 * random() * Math.exp(-i / 300);
  response[lead] = 1;
  const size = amplitudeOf(-22) / drive;
  const driven = Float32Array.from(played, (x) => size * Math.tanh(x / size));
  return convolve(driven, response, 0).map((x) => x * 10 ** (gainDb / 20));
}

/** A quiet room with one of these echoes at each microphone. */
export function roomWith(...echoes) {
  const scene = new Scene(echoes[0].length / RATE, echoes.length).addToEach(hiss, -72, 5);
  echoes.forEach((echo, channel) => scene.tracks[channel].forEach((x, i, track) => (track[i] = x + echo[i])));
  return scene;
}

/** Gives a detector both streams in step. `each(seconds)` is called before every block. */
export function feed(detector, heard, played, { block = 512, each } = {}) {
  const { channels, sampleRate } = detector;
  for (let at = 0; at < heard.length / channels; at += block) {
    each?.(at / sampleRate);
    detector.playback(played.subarray(at, at + block));
    detector.push(heard.subarray(channels * at, channels * (at + block)));
  }
  detector.flush();
}

export function listen(heard, played, options = {}, feeding = {}) {
  const [segments, faults] = [[], []];
  const detector = new Detector({
    ...{ ...INSPECTED, channels: 1, echo: true, ...options },
    onSpeechEnd: ({ start, end }) => segments.push({ start, end }),
    onFault: ({ kind }) => faults.push(kind),
  });
  feed(detector, heard, played, { ...feeding, each: (seconds) => feeding.each?.(seconds, detector) });
  return { segments, faults, detector, delayMs: coreOf(detector).pipeline.echo.finder.delay / 16 };
}

export function clean(heard, played, options = {}) {
  const output = [];
  const detector = cleaner({ channels: 1, echo: true, ...options }, (samples) => output.push(...samples));
  feed(detector, heard, played);
  return Int16Array.from(output);
}

/** The level of a stretch of samples, in dB. */
export function levelDb(samples, from, to, rate = RATE) {
  const part = samples.subarray(Math.round(from * rate), Math.round(to * rate));
  return 10 * Math.log10(part.reduce((sum, x) => sum + x * x, 1e-9) / part.length);
}

/** How far a stretch of `wanted` is over what `got` differs from it by, in dB. */
export const fidelityDb = (wanted, got, from, to, rate = RATE) =>
  levelDb(wanted, from, to, rate) -
  levelDb(
    Float32Array.from(got, (x, i) => x - wanted[i]),
    from,
    to,
    rate,
  );
