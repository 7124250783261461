// Seeded random options and streams, from the ordinary to the extreme.
import fc from "fast-check";
import { METHODS, NUMERIC_OPTIONS, SAMPLE_RATES } from "../../device/option-table.ts";
import { readFixture, seededRandom } from "../support/audio.ts";

const speech = readFixture("digits");

const valueOf = ({ min, max, integer, default: usual }) =>
  fc.oneof(
    fc.constantFrom(min, max, usual ?? min),
    integer ? fc.integer({ min, max }) : fc.double({ min, max: Math.min(max, 500), noNaN: true }),
  );

export const validOptions = fc
  .record(
    {
      sampleRate: fc.constantFrom(...SAMPLE_RATES),
      channels: fc.constantFrom(1, 2),
      primary: fc.constantFrom(0, 1),
      method: fc.constantFrom(...METHODS),
      words: fc.boolean(),
      pitch: fc.boolean(),
      echo: fc.boolean(),
      denoise: fc.boolean(),
      // Few at a time, so that speech is still found in most runs.
      tuning: fc.uniqueArray(
        fc
          .constantFrom(...NUMERIC_OPTIONS)
          .chain((option) => fc.tuple(fc.constant(option.name), valueOf(option))),
        { maxLength: 8, selector: ([name]) => name },
      ),
    },
    { noNullPrototype: true },
  )
  .map(({ tuning, ...options }) => ({
    ...options,
    primary: Math.min(options.primary, options.channels - 1),
    pitchMinHz: 70,
    pitchMaxHz: 400,
    ...Object.fromEntries(tuning),
  }))
  .filter(({ method, channels }) => method !== "canceller" || channels === 2)
  .filter(({ pitchMinHz, pitchMaxHz }) => Math.fround(pitchMinHz) < Math.fround(pitchMaxHz));

/** Each gives a sample from the time in seconds and a source of noise. */
const SOUNDS = {
  speech: (time) => speech.samples[Math.floor((speech.labels[0].start + time) * speech.sampleRate)] ?? 0,
  zeros: () => 0,
  stuck: () => -32768,
  hiss: (_, random) => 200 * (random() - 0.5),
  roar: (_, random) => 65536 * (random() - 0.5),
  tone: (time) => 12000 * Math.sin(2 * Math.PI * 440 * time),
  square: (time) => (Math.floor(300 * time) % 2 ? 32767 : -32768),
  clicks: (_, random) => (random() < 0.001 ? 32767 : 0),
};
const sound = fc.oneof(fc.constant("speech"), fc.constantFrom(...Object.keys(SOUNDS)));

/** Stretches of time, each with a sound for either channel. */
export const scripts = fc.array(
  fc.record({
    first: sound,
    second: sound,
    gain: fc.constantFrom(0.02, 1, 8),
    ms: fc.integer({ min: 1, max: 900 }),
  }),
  { minLength: 2, maxLength: 5 },
);

export function render(script, { sampleRate, channels }) {
  const random = seededRandom(script.length);
  const samples = [];
  for (const { first, second, gain, ms } of script)
    for (let i = 0; i < (ms * sampleRate) / 1000 - 1; i++)
      for (const name of [first, second].slice(0, channels))
        samples.push(Math.max(-32768, Math.min(32767, gain * SOUNDS[name](i / sampleRate, random))));
  return Int16Array.from(samples);
}
