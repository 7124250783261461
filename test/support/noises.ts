// Seeded noises. Each maker takes a length in seconds and a seed, and gives samples with an RMS of 1.
import { seededRandom } from "./audio.ts";
import { RATE } from "./signals.ts";

/** Calls `next(white, seconds)` for each sample, where `white` is nearly Gaussian, and scales what it returns. */
export function shapedNoise(seconds, seed, next) {
  const random = seededRandom(seed);
  const samples = new Float32Array(Math.round(seconds * RATE));
  const period = 1 / RATE;
  let energy = 0;
  for (let i = 0; i < samples.length; i++) {
    samples[i] = next(2 * (random() + random() + random()) - 3, i * period);
    energy += samples[i] * samples[i];
  }
  const gain = Math.sqrt(samples.length / energy);
  for (let i = 0; i < samples.length; i++) samples[i] *= gain;
  return samples;
}

/** A filter that falls by 6 dB an octave above `cornerHz`. */
export function lowPass(cornerHz) {
  const pole = Math.exp((-2 * Math.PI * cornerHz) / RATE);
  const state = new Float64Array(1);
  return (x) => (state[0] = pole * state[0] + (1 - pole) * x);
}

/** A microphone's own noise. */
export const hiss = (seconds, seed) => shapedNoise(seconds, seed, (white) => white);

/** A car's cabin. */
export const rumble = (seconds, seed) => shapedNoise(seconds, seed, lowPass(130));

/** Moving air, and a motor's hum at 100 Hz with two overtones. */
export function fan(seconds, seed) {
  const air = lowPass(800);
  return shapedNoise(seconds, seed, (white, time) => {
    const hum = Math.sin(2 * Math.PI * 100 * time);
    return air(white) + 0.3 * hum + 0.2 * (hum * hum - 0.5) + 0.2 * hum * hum * hum;
  });
}

/** About three keys a second. Each is heard to travel for 40 ms, strikes, and rattles, at a pitch of the keyboard's. */
export function typing(seconds, seed) {
  const random = seededRandom(seed + 100);
  const [ringing, turn] = [[0, 0], 2 * Math.cos((2 * Math.PI * (2500 + 2000 * random())) / RATE)];
  let [struck, next, size] = [0, 0, 0];
  return shapedNoise(seconds, seed, (white, time) => {
    if (time >= next) [struck, next, size] = [time + 0.04, time + 0.15 + 0.4 * random(), 0.3 + random()];
    const age = time - struck;
    const level = age < 0 ? 0.1 : Math.exp(-age / 0.004) + 0.2 * Math.exp(-age / 0.04);
    ringing.unshift(size * level * white + 0.7 * turn * ringing[0] - 0.49 * ringing.pop());
    return ringing[0];
  });
}
