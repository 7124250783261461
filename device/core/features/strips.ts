import { BIN_FLOOR_POWER } from "../dsp/short-time.ts";
import type { f32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

/** The first bin of each strip, from 75 Hz to 7.6 kHz. Up to 4.3 kHz, a strip is narrow enough to keep its phase at 30 cm. */
// prettier-ignore
export const STRIP_EDGES = new Int16Array([
  3, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 41, 46, 52, 58, 65, 73, 82, 92, 103, 115, 128, 142, 157, 173, 200, 230, 265, 304,
]);
export const STRIP_COUNT = 28;

// A strip's covariance: the power of each microphone, and the primary times the reference's conjugate.
export const PRIMARY_POWER = 0;
export const REFERENCE_POWER = 1;
export const CROSS_RE = 2;
export const CROSS_IM = 3;
export const COVARIANCE_SIZE = 4;

/** The covariance of the two microphones in each strip of the spectrum. */
export class Strips {
  private readonly covariances = new Float32Array(STRIP_COUNT * COVARIANCE_SIZE);

  push(signals: Signals): void {
    if (!signals.transformed || !signals.paired) return;
    const a = signals.spectrum!;
    const b = signals.referenceSpectrum!;
    const covariances = this.covariances;
    for (let strip = 0; strip < STRIP_COUNT; strip++) {
      const end = 2 * STRIP_EDGES[strip + 1];
      let primary = BIN_FLOOR_POWER * (STRIP_EDGES[strip + 1] - STRIP_EDGES[strip]);
      let reference = primary;
      let crossRe: f32 = 0;
      let crossIm: f32 = 0;
      for (let at = 2 * STRIP_EDGES[strip]; at < end; at += 2) {
        const aRe: f32 = a[at];
        const aIm: f32 = a[at + 1];
        const bRe: f32 = b[at];
        const bIm: f32 = b[at + 1];
        primary += aRe * aRe + aIm * aIm;
        reference += bRe * bRe + bIm * bIm;
        crossRe += aRe * bRe + aIm * bIm;
        crossIm += aIm * bRe - aRe * bIm;
      }
      covariances[strip * COVARIANCE_SIZE + PRIMARY_POWER] = primary;
      covariances[strip * COVARIANCE_SIZE + REFERENCE_POWER] = reference;
      covariances[strip * COVARIANCE_SIZE + CROSS_RE] = crossRe;
      covariances[strip * COVARIANCE_SIZE + CROSS_IM] = crossIm;
    }
    signals.covariances = covariances;
  }
}
