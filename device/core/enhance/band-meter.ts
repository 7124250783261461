import { cosTurns, sinTurns } from "../dsp/math.ts";
import { NARROW_HOP, NARROW_RATE } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** Under the rounding noise of 16-bit samples in any band: digital silence reads as this. */
export const SILENT_POWER = 0.001;
/** Keeps decaying states clear of denormal numbers. */
export const DENORMAL_GUARD = 1e-12;

/** The power, in one band and one frame, of each signal around the lattice. */
export class BandMeter {
  primary: f32 = SILENT_POWER;
  reference: f32 = SILENT_POWER;
  /** The lattice's estimate of the primary's noise. */
  estimate: f32 = SILENT_POWER;
  /** The primary less the estimate. */
  residual: f32 = SILENT_POWER;
  private readonly a1: f32;
  private readonly a2: f32;
  private readonly powerScale: f32;
  /** Two states each for the primary, the reference and the estimate. */
  private readonly state: Float32Array = new Float32Array(6);

  /** A second-order band-pass with unit gain at its centre; `quality` is the centre over the width. */
  constructor(centreHz: f32, quality: f32) {
    const alpha = sinTurns(centreHz / NARROW_RATE) / (2 * quality);
    const gain = alpha / (1 + alpha);
    this.a1 = (-2 * cosTurns(centreHz / NARROW_RATE)) / (1 + alpha);
    this.a2 = (1 - alpha) / (1 + alpha);
    this.powerScale = (gain * gain) / NARROW_HOP;
  }

  /** The reference's frame starts at index `referenceAt`, the others at 0. */
  measure(primary: Float32Array, estimate: Float32Array, reference: Float32Array, referenceAt: i32): void {
    const a1 = this.a1;
    const a2 = this.a2;
    const state = this.state;
    let p1 = state[0] + DENORMAL_GUARD;
    let p2 = state[1];
    let r1 = state[2] + DENORMAL_GUARD;
    let r2 = state[3];
    let y1 = state[4] + DENORMAL_GUARD;
    let y2 = state[5];
    let primarySum: f32 = 0;
    let referenceSum: f32 = 0;
    let estimateSum: f32 = 0;
    let residualSum: f32 = 0;
    for (let i = 0; i < NARROW_HOP; i++) {
      const p0 = primary[i] - a1 * p1 - a2 * p2;
      const r0 = reference[referenceAt + i] - a1 * r1 - a2 * r2;
      const y0 = estimate[i] - a1 * y1 - a2 * y2;
      const p = p0 - p2;
      const r = r0 - r2;
      const y = y0 - y2;
      primarySum += p * p;
      referenceSum += r * r;
      estimateSum += y * y;
      residualSum += (p - y) * (p - y);
      p2 = p1;
      p1 = p0;
      r2 = r1;
      r1 = r0;
      y2 = y1;
      y1 = y0;
    }
    state[0] = p1;
    state[1] = p2;
    state[2] = r1;
    state[3] = r2;
    state[4] = y1;
    state[5] = y2;
    this.primary = primarySum * this.powerScale + SILENT_POWER;
    this.reference = referenceSum * this.powerScale + SILENT_POWER;
    this.estimate = estimateSum * this.powerScale + SILENT_POWER;
    this.residual = residualSum * this.powerScale + SILENT_POWER;
  }
}
