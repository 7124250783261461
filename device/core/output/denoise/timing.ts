// Where in the window a sound lies, and how much of it lies at one moment. A click and a syllable's onset can raise the
// same bands by as much, but the click is over within the window.
//
// Each bin times the conjugate of the one before, summed, is the first Fourier coefficient of the power over time. It is
// −½ of the whole power for a steady sound, and for an impulse it is all of it, turned by the impulse's time.
import { BIN_FLOOR_POWER } from "../../dsp/short-time.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { asInput } from "../../nn/scale.ts";

/** In bins: from 100 Hz, 600, 1,500 and 3,500 on. */
const DENOISE_TIMING_EDGES = new Int16Array([4, 24, 60, 140, 320]);
const REGIONS = 4;
export const TIMING_CUE_COUNT = 2 * REGIONS;
const STEADY = -0.5;
const SCALE = 2;

/** Writes two inputs for each region: how far its sound lies towards the window's ends, and towards the earlier one. */
export function describeTiming(bins: Int32Array, inputs: Int16Array, first: i32): void {
  for (let region = 0; region < REGIONS; region++) {
    const from = 2 * DENOISE_TIMING_EDGES[region];
    const end = 2 * DENOISE_TIMING_EDGES[region + 1];
    let lastRe: f32 = bins[from - 2];
    let lastIm: f32 = bins[from - 1];
    let power: f32 = BIN_FLOOR_POWER * (end - from);
    let outward: f32 = 0;
    let early: f32 = 0;
    for (let at = from; at < end; at += 2) {
      const re: f32 = bins[at];
      const im: f32 = bins[at + 1];
      power += re * re + im * im;
      outward += re * lastRe + im * lastIm;
      early += re * lastIm - im * lastRe;
      lastRe = re;
      lastIm = im;
    }
    inputs[first + 2 * region] = asInput(SCALE * (outward / power - STEADY));
    inputs[first + 2 * region + 1] = asInput((SCALE * early) / power);
  }
}
