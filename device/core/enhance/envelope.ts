// A power envelope of Martínez et al., section 2.1.
//
// Departure: a level is the mean of the octaves' levels. Over the whole spectrum, rumble hides the rest.
import { powerToDb } from "../dsp/math.ts";
import type { f32 } from "../intrinsics.ts";
import { BANDS, OCTAVES } from "./octave-meter.ts";

/** An envelope spans about 40 ms: long enough to steady an octave, shorter than a syllable. */
const ENVELOPE_RATE = 0.4;

export class Envelope {
  readonly powers: Float32Array = new Float32Array(BANDS);
  /** The mean over the octaves. */
  levelDb: f32 = 0;
  private rate: f32 = 1;

  push(powers: Float32Array): void {
    let sumDb: f32 = 0;
    for (let band = 0; band < BANDS; band++) {
      this.powers[band] += this.rate * (powers[band] - this.powers[band]);
      if (band < OCTAVES) sumDb += powerToDb(this.powers[band]);
    }
    this.levelDb = sumDb * (1 / OCTAVES);
    this.rate = ENVELOPE_RATE;
  }
}
