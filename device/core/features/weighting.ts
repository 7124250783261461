// Pre-emphasis and the weighting filter of Weaver, Waheed and Salem, "An Entropy based Robust Speech
// Boundary Detection Algorithm for Realistic Noisy Environments", section II.B.
//
// The paper gives the filter's kind and its peak, near 1 kHz, but no coefficients. These are SciPy's:
//   high-pass  ellip(4, 0.5, 40, 250, "highpass", fs=8000, output="sos")
//   low-pass   ellip(1, 3, 20, 600, "lowpass", fs=8000)
import { Biquad } from "../dsp/biquad.ts";
import { powerToDb } from "../dsp/math.ts";
import { NARROW_HOP } from "../frames.ts";
import type { f32 } from "../intrinsics.ts";

const PRE_EMPHASIS = 0.9;
/** Makes the peak 0 dB. */
const GAIN = 0.5396;
/** −30 dB, well under the rounding noise of 16-bit samples: what digital silence reads. */
const LEAST_POWER = 0.001;

/** The mean square of a frame, in dB over one step of a 16-bit sample. */
export function frameEnergyDb(frame: Float32Array): f32 {
  let sum: f32 = 0;
  for (let i = 0; i < NARROW_HOP; i++) sum += frame[i] * frame[i];
  return powerToDb(sum * (1 / NARROW_HOP) + LEAST_POWER);
}

export class WeightingFilter {
  readonly samples = new Float32Array(NARROW_HOP);
  energyDb: f32 = 0;
  private readonly highPass1 = new Biquad(0.750277819, -1.498604396, 0.750277819, -1.602273264, 0.673235669);
  private readonly highPass2 = new Biquad(1, -1.987146293, 1, -1.915867587, 0.951211222);
  /** The low-pass's zero and the pre-emphasis, (1 + 1/z)(1 − 0.9/z), share one section. */
  private readonly lowPass = new Biquad(
    GAIN,
    GAIN * (1 - PRE_EMPHASIS),
    -GAIN * PRE_EMPHASIS,
    -0.612058849,
    0,
  );

  push(narrow: Float32Array): void {
    this.highPass1.filter(narrow, this.samples, NARROW_HOP);
    this.highPass2.filter(this.samples, this.samples, NARROW_HOP);
    this.lowPass.filter(this.samples, this.samples, NARROW_HOP);
    this.energyDb = frameEnergyDb(this.samples);
  }
}
