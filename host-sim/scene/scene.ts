// A test scene: clips of speech one after another, and noises, as microphones in a space hear them.
import { FULL_SCALE, interleave } from "../audio/stream.ts";
import { InputError } from "../errors.ts";
import type { Label } from "../labels/parse.ts";
import { convolve } from "./convolve.ts";
import { type Layout, placeNoise } from "./layout.ts";
import { bandPower } from "./levels.ts";
import type { Random } from "./random.ts";
import {
  type Point,
  RESPONSE_LEAD_SAMPLES,
  SOUND_METRES_PER_SECOND,
  distance,
  impulseResponse,
} from "./room.ts";

export interface SpeechClip {
  samples: Float32Array;
  labels: readonly Label[];
}

export interface SceneOptions {
  sampleRate: number;
  layout: Layout;
  snrDb: number;
  /** Each pause lasts from this to one and a half times as long. */
  gapSeconds: number;
  random: Random;
}

/** The parts are interleaved, and the scene is their sum. */
export interface Scene {
  speech: Float32Array;
  noise: Float32Array;
  labels: Label[];
}

/** The usual level of speech on a telephone line, −26 dB from full scale. */
const SPEECH_RMS = FULL_SCALE * 10 ** (-26 / 20);
const MAX_PEAK = 0.9 * FULL_SCALE;
/** Long enough to hide a click at a clip's edge, short enough to leave its first sound whole. */
const SPEECH_FADE_SECONDS = 0.003;
const LOOP_FADE_SECONDS = 0.05;

function addInto(target: Float32Array, source: Float32Array, gain: number, at = 0): void {
  for (let i = 0; i < source.length; i++) target[at + i] += gain * source[i];
}

function faded(samples: Float32Array, fadeSamples: number): Float32Array {
  return samples.map(
    (value, i) => value * Math.min(1, (i + 1) / fadeSamples, (samples.length - i) / fadeSamples),
  );
}

/** The clips at one level, with a pause before each and after the last. */
function speechTrack(
  clips: readonly SpeechClip[],
  { sampleRate, gapSeconds, random }: SceneOptions,
): { track: Float32Array; labels: Label[] } {
  const gap = (): number => Math.round(gapSeconds * (1 + random() / 2) * sampleRate);
  let length = gap();
  const starts = clips.map(({ samples }) => {
    const start = length;
    length += samples.length + gap();
    return start;
  });
  const track = new Float32Array(length);
  const labels = clips.flatMap(({ samples, labels }, i) => {
    const gain = 1 / Math.sqrt(bandPower(samples, sampleRate, labels));
    addInto(track, faded(samples, SPEECH_FADE_SECONDS * sampleRate), gain, starts[i]);
    const offset = starts[i] / sampleRate;
    return labels.map(({ start, end, text }) => ({ start: start + offset, end: end + offset, text }));
  });
  return { track, labels };
}

/** Plays a noise from a random point, and round again with an equal-power cross-fade if it is too short. */
function noiseTrack(
  samples: Float32Array,
  length: number,
  { sampleRate, random }: SceneOptions,
): Float32Array {
  const fade = Math.min(Math.round(LOOP_FADE_SECONDS * sampleRate), samples.length >> 2);
  const loop = samples.slice(0, samples.length - fade);
  for (let i = 0; i < fade; i++) {
    const angle = (Math.PI / 2) * ((i + 0.5) / fade);
    loop[i] = samples[i] * Math.sin(angle) + samples[loop.length + i] * Math.cos(angle);
  }
  const from = Math.floor(random() * loop.length);
  return new Float32Array(length).map((_, i) => loop[(from + i) % loop.length]);
}

/** What each microphone hears of a source, less the time of flight to the primary, so that labels stay true. */
function heard(track: Float32Array, source: Point, { layout, sampleRate }: SceneOptions): Float32Array[] {
  const { room, microphones } = layout;
  const flight = Math.round((distance(source, microphones[0]) / SOUND_METRES_PER_SECOND) * sampleRate);
  return microphones.map((microphone) =>
    convolve(track, impulseResponse(room, source, microphone, sampleRate), flight + RESPONSE_LEAD_SAMPLES),
  );
}

/** Every clip must have power within its labels. The noises are equally loud at the primary. */
export function buildScene(
  clips: readonly SpeechClip[],
  noises: readonly Float32Array[],
  options: SceneOptions,
): Scene {
  const { sampleRate, layout, snrDb, random } = options;
  const { track, labels } = speechTrack(clips, options);
  const voice = heard(track, layout.talker, options);
  const speech = interleave(voice, SPEECH_RMS / Math.sqrt(bandPower(voice[0], sampleRate, labels)));

  // The noise starts early, so that its echoes have built up by the first sample.
  const early = Math.ceil(layout.room.reverbSeconds * sampleRate);
  const din = voice.map(() => new Float32Array(track.length));
  for (const samples of noises) {
    const source = noiseTrack(samples, early + track.length, options);
    const channels = heard(source, placeNoise(layout, random), options).map((channel) =>
      channel.subarray(early),
    );
    const power = bandPower(channels[0], sampleRate);
    if (power === 0) throw new InputError("a noise is silent all through the scene; try another seed");
    channels.forEach((channel, c) => addInto(din[c], channel, 1 / Math.sqrt(power)));
  }
  const noiseRms = SPEECH_RMS * 10 ** (-snrDb / 20);
  const noise = interleave(din, noises.length > 0 ? noiseRms / Math.sqrt(bandPower(din[0], sampleRate)) : 0);

  const peak = speech.reduce(
    (most, value, i) => Math.max(most, Math.abs(value), Math.abs(noise[i]), Math.abs(value + noise[i])),
    MAX_PEAK,
  );
  const [fittedSpeech, fittedNoise] = [speech, noise].map((part) =>
    part.map((value) => (value * MAX_PEAK) / peak),
  );
  return { speech: fittedSpeech, noise: fittedNoise, labels };
}
