// Not in Martínez et al., who subtract the lattice's estimate whole. The talker reaches the reference too, and with
// close microphones as strongly as the noise does, so the estimate is subtracted only as far as it is seen to help.
//
// In a band, the gain that leaves the least error is the part of the estimate that matches the primary's noise, over
// the estimate's whole power. The first is measured on background and the second on the frame, so the louder the
// talker is in the estimate, the less is subtracted; and an estimate that does not match the noise is left out.
import { clamp } from "../dsp/math.ts";
import type { f32 } from "../intrinsics.ts";
import type { Cancellation } from "./cancellation.ts";
import { BANDS, SILENT_POWER } from "./octave-meter.ts";
import type { TalkerGate } from "./talker-gate.ts";

/** Steady noise has a mean power of up to this many times its floor, which falls at once when the noise stops. */
const STEADY_OVER_FLOOR = 5;
/** The means span about half a second of background. */
const MEAN_RATE = 0.02;
/** Past this many times the noise's power, a frame counts no more for being louder. */
const KNOCK_OVER_NOISE = 10;
/** An estimate this far over the primary is of something that only the reference heard. */
const MOST_OVER_PRIMARY = 3;
/** This share of the mean of steady noise is about its floor. */
const FLOOR_SHARE = 0.6;

export class NoiseShare {
  /** From 0 to 1: how much of each band of the frame's estimate to subtract. */
  readonly gains: Float32Array = new Float32Array(BANDS);
  /** The estimate's mean power in background. */
  private readonly noises: Float32Array = new Float32Array(BANDS);
  /** The means of estimate × primary and of estimate², scaled by the power of the noise. */
  private readonly matches: Float32Array = new Float32Array(BANDS);
  private readonly estimates: Float32Array = new Float32Array(BANDS);

  /** Takes a frame of background. Its share in the means is at least `leastRate`. */
  learn(frame: Cancellation, leastRate: f32): void {
    const noiseRate = Math.max(MEAN_RATE, leastRate);
    for (let band = 0; band < BANDS; band++) {
      const estimate = frame.estimate[band];
      const both = frame.primary[band] + estimate;
      const scale = 1 / (both + KNOCK_OVER_NOISE * this.noises[band]);
      const noise = Math.min(estimate, MOST_OVER_PRIMARY * frame.primary[band]);
      this.noises[band] += noiseRate * (noise - this.noises[band]);
      this.matches[band] += MEAN_RATE * (0.5 * (both - frame.residual[band]) * scale - this.matches[band]);
      this.estimates[band] += MEAN_RATE * (estimate * scale - this.estimates[band]);
    }
  }

  /** Under the talker, the noise is taken to be up to the gate's `headroom` times its mean. */
  update(frame: Cancellation, gate: TalkerGate): void {
    for (let band = 0; band < BANDS; band++) {
      const estimate = frame.estimate[band];
      const heard = Math.min(estimate, MOST_OVER_PRIMARY * frame.primary[band]);
      const floor = gate.floor.floors[band];
      const mean = gate.broadcast
        ? this.noises[band]
        : Math.min(this.noises[band], STEADY_OVER_FLOOR * floor);
      // Noise that keeps close to its floor does not swell under the talker either.
      const swell = (FLOOR_SHARE * this.noises[band]) / (floor + SILENT_POWER);
      const headroom = gate.broadcast ? gate.headroom : clamp(swell * swell, 1, gate.headroom);
      const noise = frame.background ? heard : Math.min(heard, headroom * mean);
      const match = clamp(this.matches[band] / (this.estimates[band] + SILENT_POWER), 0, 1);
      this.gains[band] = (frame.fade * match * noise) / estimate;
    }
  }
}
