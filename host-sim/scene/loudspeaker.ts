// What a small loudspeaker makes of a signal: it has no bass, and its cone cannot follow large swings.
import { measureBand } from "./levels.ts";
import { type NewTrack, type Signal, dot, inMemory, mixed, shaped, store } from "./signal.ts";
import { type Work, atOnce } from "./work.ts";

/** A driver of 3 or 4 cm resonates about here, and its output falls by 12 dB an octave below. */
const RESONANCE_HZ = 300;
/** It is the low notes that move the cone far. Leaving out the rest also keeps the harmonics from aliasing. */
const SWING_HZ = 800;
/** The suspension stiffens at this many times the RMS swing. It does so sooner one way, which gives even harmonics. */
const STIFF_SWING = 3;
const OFF_CENTRE = 0.3;

/** A Butterworth filter of the second order, for a signal's blocks in turn. */
function filter(pass: "low" | "high", hz: number, sampleRate: number): (block: Float32Array) => Float32Array {
  const k = Math.tan((Math.PI * hz) / sampleRate);
  const norm = 1 / (1 + Math.SQRT2 * k + k * k);
  const [outer, middle] = pass === "low" ? [k * k * norm, 2 * k * k * norm] : [norm, -2 * norm];
  const [back1, back2] = [2 * (k * k - 1) * norm, (1 - Math.SQRT2 * k + k * k) * norm];
  let [state1, state2] = [0, 0];
  return (block) =>
    block.map((input) => {
      const output = outer * input + state1;
      state1 = middle * input - back1 * output + state2;
      state2 = outer * input - back2 * output;
      return output;
    });
}

/** How far the cone strays from the swing that is asked of it, less what is only a change of gain. */
function* strayOf(swing: Signal): Work<Signal> {
  const energy = yield* dot(swing);
  // Weighted by power, so that the pauses between prompts do not count.
  const rms = Math.sqrt((yield* dot(shaped(swing, (value) => value * value))) / energy / 3);
  const rest = Math.tanh(OFF_CENTRE);
  const cone = (value: number): number => Math.tanh(value / (STIFF_SWING * rms) + OFF_CENTRE) - rest;
  const gain = (yield* dot(shaped(swing, cone), swing)) / energy;
  return shaped(swing, (value) => cone(value) - gain * value);
}

/** The sound of a signal that is not silent. `distortion` is its nonlinear part over its linear one, as RMS in the speech band. */
export function* radiate(
  signal: Signal,
  sampleRate: number,
  distortion: number,
  newTrack: NewTrack,
): Work<Signal> {
  const { length } = signal;
  const withoutBass = () => filter("high", RESONANCE_HZ, sampleRate);
  const linear = yield* store(signal, newTrack(length), withoutBass());
  const swing = yield* store(signal, newTrack(length), filter("low", SWING_HZ, sampleRate));
  const stray = yield* store(yield* strayOf(swing), swing, withoutBass());
  const ratio = (yield* measureBand(linear, sampleRate)) / (yield* measureBand(stray, sampleRate));
  return mixed(length, [{ signal: linear }, { signal: stray, gain: distortion * Math.sqrt(ratio) }]);
}

/** The same, for samples in memory. */
export function throughLoudspeaker(
  samples: Float32Array,
  sampleRate: number,
  distortion: number,
): Float32Array {
  const newTrack: NewTrack = (length) => inMemory(new Float32Array(length));
  return atOnce(radiate(inMemory(samples), sampleRate, distortion, newTrack)).read(0, samples.length);
}
