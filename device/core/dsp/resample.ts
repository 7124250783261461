// From any rate to any other, by a sinc under Kaiser's window that is read between the entries of its table. It passes
// 80% of the lower rate's band, and all beyond that band is over 60 dB down.
import { type f32, type i32, multiplyQ16, quotient, tabulate } from "../intrinsics.ts";
import { clampInt, PI, round, sinTurns } from "./math.ts";

/** The filter reaches this many samples of the lower rate to each side, and has so many entries for each. */
const REACH = 20;
const ENTRIES_PER_SAMPLE = 64;
const ENTRIES: i32 = REACH * ENTRIES_PER_SAMPLE;
const CUTOFF = 0.45;
const KAISER_BETA = 6.4;
const TAP_ONE = 32768;
/** A sample is shifted up by this before its product, which loses 16 bits. */
const SAMPLE_SHIFT = 12;
const SUM_ONE: i32 = TAP_ONE >> (16 - SAMPLE_SHIFT);

function besselI0(x: f32): f32 {
  let sum: f32 = 1;
  let term: f32 = 1;
  for (let k = 1; k < 20; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}

function tapAt(entry: i32): i32 {
  if (entry >= ENTRIES) return 0;
  const turns = (CUTOFF * entry) / ENTRIES_PER_SAMPLE;
  const sinc = entry === 0 ? 1.0 : sinTurns(turns) / (2 * PI * turns);
  const along = entry / ENTRIES;
  const window = besselI0(KAISER_BETA * Math.sqrt(1 - along * along)) / besselI0(KAISER_BETA);
  return round(TAP_ONE * 2 * CUTOFF * sinc * window);
}

const PLAYBACK_TAPS = tabulate(Int16Array, ENTRIES + 1, tapAt);

/** The entries from one input sample to the next. Rounding it down lowers the cutoff a little. */
function strideOf(fromRate: i32, toRate: i32): i32 {
  return clampInt(quotient(ENTRIES_PER_SAMPLE * toRate, fromRate), 1, ENTRIES_PER_SAMPLE);
}

/** An output sample draws on this many input samples to each side. */
export function resamplingReach(fromRate: i32, toRate: i32): i32 {
  return quotient(ENTRIES, strideOf(fromRate, toRate)) + 1;
}

/** One side of the filter, whose first sample lies so many entries from the middle. */
function wing(input: Int16Array, first: i32, direction: i32, entries: f32, entry: i32, stride: i32): f32 {
  let near = 0;
  let far = 0;
  let at = first;
  for (let tap = entry; tap < ENTRIES; tap += stride) {
    const sample = input[at] << SAMPLE_SHIFT;
    near += multiplyQ16(sample, PLAYBACK_TAPS[tap]);
    far += multiplyQ16(sample, PLAYBACK_TAPS[tap + 1]);
    at += direction;
  }
  return near + (entries - entry) * (far - near);
}

/**
 * Writes up to `room` samples, as far as the first `length` of the input allow, and returns their count. The first lies
 * `place` / `toRate` samples past input sample `resamplingReach` − 1. `place` + `room` · `fromRate` must fit in 31 bits.
 */
export function resample(
  input: Int16Array,
  length: i32,
  place: i32,
  fromRate: i32,
  toRate: i32,
  output: Int16Array,
  room: i32,
): i32 {
  const stride = strideOf(fromRate, toRate);
  const reach = resamplingReach(fromRate, toRate);
  const perPlace = stride / toRate;
  const scale = stride / (ENTRIES_PER_SAMPLE * SUM_ONE);
  for (let count = 0; count < room; count++) {
    const whole = quotient(place + count * fromRate, toRate);
    if (whole + 2 * reach > length) return count;
    const past = (place + count * fromRate) % toRate;
    const entry = quotient(past * stride, toRate);
    const before = wing(input, whole + reach - 1, -1, past * perPlace, entry, stride);
    const after = wing(input, whole + reach, 1, stride - past * perPlace, stride - 1 - entry, stride);
    output[count] = clampInt(round(scale * (before + after)), -32768, 32767);
  }
  return room;
}
