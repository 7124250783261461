import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** The correlation is the mean over about this share's inverse of frames: many syllables. */
const CORRELATION_RATE = 0.03;
/** Reverberation alone gives peaks under this. */
const LEAST_CORRELATION = 0.15;
const SILENT_ENERGY = 1;

/** Which microphone loud sounds reach first. Unlike a level, this does not depend on their gains. */
export class Bearing {
  referenceFirst: boolean = false;
  private readonly lags: i32;
  private readonly lead: i32;
  private readonly correlation: Float32Array;

  /** The primary comes delayed by `lead` samples, and the reference with `lags` samples of its past. */
  constructor(lags: i32, lead: i32) {
    this.lags = lags;
    this.lead = lead;
    this.correlation = new Float32Array(lags);
  }

  /** Correlates the signals' slopes, whose flatter spectrum gives a sharp peak. Overwrites `slope`. */
  listen(primary: Float32Array, reference: Float32Array, slope: Float32Array): void {
    const lags = this.lags;
    let primaryEnergy: f32 = SILENT_ENERGY;
    let referenceEnergy: f32 = SILENT_ENERGY;
    for (let i = 1; i < NARROW_HOP; i++) {
      const p = primary[i] - primary[i - 1];
      const r = reference[lags - this.lead + i] - reference[lags - this.lead + i - 1];
      slope[i] = p;
      primaryEnergy += p * p;
      referenceEnergy += r * r;
    }
    const scale = 1 / (Math.sqrt(primaryEnergy) * Math.sqrt(referenceEnergy));
    let referenceSide: f32 = 0;
    let primarySide: f32 = LEAST_CORRELATION;
    let newer = this.dot(slope, reference, lags);
    for (let lag = 0; lag < lags; lag++) {
      const older = this.dot(slope, reference, lags - lag - 1);
      const mean =
        this.correlation[lag] + CORRELATION_RATE * (scale * (newer - older) - this.correlation[lag]);
      this.correlation[lag] = mean;
      if (lag > this.lead) referenceSide = Math.max(referenceSide, mean);
      else primarySide = Math.max(primarySide, mean);
      newer = older;
    }
    this.referenceFirst = referenceSide > primarySide;
  }

  private dot(slope: Float32Array, reference: Float32Array, from: i32): f32 {
    let sum: f32 = 0;
    for (let i = 1; i < NARROW_HOP; i++) sum += slope[i] * reference[from + i];
    return sum;
  }
}
