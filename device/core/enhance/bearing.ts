import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** Of the frames listened to, the lasting correlation spans many syllables and the present one under one. */
const LASTING_RATE = 0.04;
const PRESENT_RATE = 0.5;
/** Reverberation alone gives peaks under this. */
const LEAST_CORRELATION = 0.15;
/** Keeps the normalisation finite. */
const SILENT_ENERGY = 1;

/** Which microphone loud sounds reach first. Unlike a level, this does not depend on their gains. */
export class Bearing {
  /** Most loud sound of the last second or so reached the reference first. */
  referenceLeads: boolean = false;
  /** The same of the last 40 ms or so. */
  referenceLeadsNow: boolean = false;
  private readonly lags: i32;
  private readonly lead: i32;
  private readonly lasting: Float32Array;
  private readonly present: Float32Array;

  /** The primary comes delayed by `lead` samples, and the reference with `lags` samples of its past. */
  constructor(lags: i32, lead: i32) {
    this.lags = lags;
    this.lead = lead;
    this.lasting = new Float32Array(lags);
    this.present = new Float32Array(lags);
  }

  /** Correlates the signals' slopes, whose flatter spectrum gives a sharp peak. Overwrites `slope`. */
  listen(primary: Float32Array, reference: Float32Array, slope: Float32Array): void {
    const lags = this.lags;
    const aligned = lags - this.lead;
    let primaryEnergy: f32 = SILENT_ENERGY;
    let referenceEnergy: f32 = SILENT_ENERGY;
    slope[0] = 0;
    for (let i = 1; i < NARROW_HOP; i++) {
      const p = primary[i] - primary[i - 1];
      const r = reference[aligned + i] - reference[aligned + i - 1];
      slope[i] = p;
      primaryEnergy += p * p;
      referenceEnergy += r * r;
    }
    const scale = 1 / Math.sqrt(primaryEnergy * referenceEnergy);
    // The product with the reference's slope is the difference of the products at two neighbouring lags.
    let newer = dot(slope, reference, lags);
    for (let lag = 0; lag < lags; lag++) {
      const older = dot(slope, reference, lags - lag - 1);
      const correlation = scale * (newer - older);
      this.lasting[lag] += LASTING_RATE * (correlation - this.lasting[lag]);
      this.present[lag] += PRESENT_RATE * (correlation - this.present[lag]);
      newer = older;
    }
    this.referenceLeads = this.peaksOnReferenceSide(this.lasting);
    this.referenceLeadsNow = this.peaksOnReferenceSide(this.present);
  }

  private peaksOnReferenceSide(correlation: Float32Array): boolean {
    let rival: f32 = LEAST_CORRELATION;
    for (let lag = 0; lag <= this.lead; lag++) rival = Math.max(rival, correlation[lag]);
    for (let lag = this.lead + 1; lag < this.lags; lag++) {
      if (correlation[lag] > rival) return true;
    }
    return false;
  }
}

function dot(frame: Float32Array, other: Float32Array, from: i32): f32 {
  let sum: f32 = 0;
  for (let i = 0; i < NARROW_HOP; i += 4) {
    const at = from + i;
    sum +=
      frame[i] * other[at] +
      frame[i + 1] * other[at + 1] +
      frame[i + 2] * other[at + 2] +
      frame[i + 3] * other[at + 3];
  }
  return sum;
}
