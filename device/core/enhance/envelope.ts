// A power envelope of Martínez et al., section 2.1.
//
// Departure: a level is the mean of the octaves' levels. Over the whole spectrum, rumble hides the rest.
import { powerToDb } from "../dsp/math.ts";
import type { f32 } from "../intrinsics.ts";
import { BANDS, OCTAVES } from "./octave-meter.ts";

/** An envelope spans about 40 ms: long enough to steady an octave, shorter than a syllable. */
const ENVELOPE_RATE = 0.4;

/** The mean of the octaves' levels. It takes them in pairs, as a logarithm is dear and a product of all could overflow. */
export function meanLevelDb(powers: Float32Array): f32 {
  let sumDb: f32 = 0;
  for (let band = 0; band < OCTAVES; band += 2) sumDb += powerToDb(powers[band] * powers[band + 1]);
  return sumDb * (1 / OCTAVES);
}

export class Envelope {
  readonly powers: Float32Array = new Float32Array(BANDS);
  /** The mean over the octaves. */
  levelDb: f32 = 0;
  private rate: f32 = 1;

  push(powers: Float32Array): void {
    for (let band = 0; band < BANDS; band++) {
      this.powers[band] += this.rate * (powers[band] - this.powers[band]);
    }
    this.levelDb = meanLevelDb(this.powers);
    this.rate = ENVELOPE_RATE;
  }
}
