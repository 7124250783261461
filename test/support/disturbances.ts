// Seeded sounds and effects that a device meets besides speech. Sounds have an RMS of 1 unless they say otherwise.
import { seededRandom } from "./audio.ts";
import { rms } from "./clips.ts";
import { lowPass, shapedNoise } from "./noises.ts";
import { amplitudeOf } from "./scene.ts";
import { RATE } from "./signals.ts";

const sine = (hz, seconds) => Math.sin(2 * Math.PI * hz * seconds);
const sampled = (seconds, wave) =>
  Float32Array.from({ length: Math.round(seconds * RATE) }, (_, i) => wave(i / RATE));

function normalised(samples) {
  const level = rms(samples);
  return samples.map((x) => x / level);
}

/** A prompt of 0.3 s: two tones a fifth apart, which fall by 15 dB and are then cut off. */
export const chime = (hz) =>
  normalised(
    sampled(
      0.3,
      (t) => (sine(hz, t) + sine(1.5 * hz, t)) * Math.exp(-t / 0.17) * Math.min(1, 200 * t, 200 * (0.3 - t)),
    ),
  );

/** A microphone as it powers up: a step that rings at `hz` as it dies away. Its peak is 1. */
export const pop = (hz) => sampled(1, (t) => Math.cos(2 * Math.PI * hz * t) * Math.exp(-t / 0.08));

/** Low noise whose level moves to a new value, within 24 dB, every 0.6 s. */
export function wind(seconds, seed) {
  const gustSeconds = 0.6;
  const random = seededRandom(~seed);
  const levelsDb = Array.from({ length: Math.ceil(seconds / gustSeconds) + 2 }, () => 24 * random());
  const [first, second] = [lowPass(120), lowPass(600)];
  return shapedNoise(seconds, seed, (white, time) => {
    const [gust, share] = [Math.floor(time / gustSeconds), (time / gustSeconds) % 1];
    return second(first(white)) * 10 ** (((1 - share) * levelsDb[gust] + share * levelsDb[gust + 1]) / 20);
  });
}

/** A tune with vibrato over plucked chords, in the range of a voice. */
export function music(seconds, seed) {
  const beatSeconds = 0.3;
  const pentatonic = [0, 2, 4, 7, 9, 12, 14, 16];
  const random = seededRandom(seed);
  const samples = new Float32Array(Math.round(seconds * RATE));
  const play = (beat, beats, semitones, decaySeconds, gain, vibrato = 0) => {
    const [hz, length] = [220 * 2 ** (semitones / 12), beats * beatSeconds];
    const from = Math.round(beat * beatSeconds * RATE);
    for (let i = 0; i < length * RATE && from + i < samples.length; i++) {
      const t = i / RATE;
      const envelope = gain * Math.min(1, 200 * t, 20 * (length - t));
      const swayed = t + (vibrato * sine(5.5, t)) / (2 * Math.PI * 5.5);
      for (let k = 1; k <= 6; k++)
        samples[from + i] +=
          (envelope / k) * Math.exp((-t * Math.sqrt(k)) / decaySeconds) * sine(k * hz, swayed);
    }
  };
  const pick = (items) => items[Math.floor(random() * items.length)];
  for (let beat = 0; beat * beatSeconds < seconds; beat++) {
    if (random() < 0.8) play(beat, 1, pick(pentatonic), 1, 1, 0.015);
    if (beat % 4 !== 0) continue;
    const root = pick([-12, -7, -5]);
    for (const interval of [0, 4, 7]) play(beat, 4, root + interval, 1, 0.5);
  }
  return normalised(samples);
}

/** Automatic gain, in place. It cuts at once and recovers at 17 dB a second, so the noise swells in each pause. */
export function applyAutomaticGain(track, targetDb, maxGainDb) {
  const [target, maxGain] = [amplitudeOf(targetDb), 10 ** (maxGainDb / 20)];
  const release = 10 ** (-17 / 10 / RATE);
  const smoothed = lowPass(20);
  let power = 0;
  track.forEach((x, i) => {
    power = Math.max(smoothed(x * x), release * power);
    track[i] = x * Math.min(maxGain, target / Math.sqrt(power));
  });
}

/** A second talker: the clip played a quarter faster, which raises its pitch and its formants. */
export function inHigherVoice({ samples, seconds, text }) {
  const speed = 1.25;
  const faster = Float32Array.from({ length: Math.floor((samples.length - 1) / speed) }, (_, i) => {
    const [at, share] = [Math.floor(i * speed), (i * speed) % 1];
    return (1 - share) * samples[at] + share * samples[at + 1];
  });
  return { samples: faster, seconds: seconds / speed, text: `${text}, higher` };
}
