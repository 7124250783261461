// Mixes the two microphones, strip by strip, so that the last talker stands highest over the background. The weights
// are the first generalised eigenvector of the two covariances, so they need no knowledge of spacing, gain or phase.
// They are scaled to leave the background as loud as it is at the primary: turning the beam makes no onset.
import { type f32, type i32, toInt } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";
import { BEAM_WEIGHT_BITS, BEAM_WEIGHTS } from "./beam-meter.ts";
import {
  COVARIANCE_SIZE,
  CROSS_IM,
  CROSS_RE,
  PRIMARY_POWER,
  REFERENCE_POWER,
  STRIP_COUNT,
} from "./strips.ts";

/** The background is learnt over about 1.5 s, and the talker over 2 s of speech. */
const BACKGROUND_RATE = 0.014;
const TALKER_RATE = 0.01;
const SETTLED_STEPS = 100;
/** A step this far over the floor is taken for the talker's, and one under the second level for background. */
const TALKER_DB = 9;
const BACKGROUND_DB = 6;
/** A room still rings for this long after that. */
const RINGING_STEPS = 8;
/** The rest is taken for each microphone's own noise. It bounds the depth of a null, and so a weight, to under 32. */
const TRUSTED_SHARE = 0.995;
/** Short of 1, so that the beam is the primary alone wherever talker and background are alike. */
const BOLDNESS = 0.97;
/**
 * The primary is heard instead of the beam if this many strips show a sound that the beam would falsify: one that it
 * makes this many times weaker, as a new talker beside the noise; or a gust or a knock that the reference hears this
 * many times better than the primary, against the background's balance. Background alone seldom does either.
 */
const FALSE_STRIPS = 4;
const FALSE_RATIO = 10.0;
const DENORMAL_GUARD = 1e-9;
const LEAST_WEIGHT = 1e-12;

// A bearing is a covariance without its level: [[1 + side, re + i·im], [re − i·im, 1 − side]].
const SIDE = 0;
const RE = 1;
const IM = 2;
const BEARING_SIZE = 3;

/** The mean bearing of one kind of sound, in every strip. */
class Bearings {
  readonly values = new Float32Array(STRIP_COUNT * BEARING_SIZE);
  steps: i32 = 0;

  /** @noinline */
  learn(covariances: Float32Array, leastRate: f32): void {
    const values = this.values;
    this.steps = Math.min(this.steps + 1, SETTLED_STEPS);
    const rate = Math.max(1 / this.steps, leastRate);
    for (let strip = 0; strip < STRIP_COUNT; strip++) {
      const from = strip * COVARIANCE_SIZE;
      const at = strip * BEARING_SIZE;
      const primary = covariances[from + PRIMARY_POWER];
      const reference = covariances[from + REFERENCE_POWER];
      const scale = (rate * TRUSTED_SHARE) / (primary + reference);
      values[at + SIDE] += scale * (primary - reference) - rate * values[at + SIDE] + DENORMAL_GUARD;
      values[at + RE] += 2 * scale * covariances[from + CROSS_RE] - rate * values[at + RE] + DENORMAL_GUARD;
      values[at + IM] += 2 * scale * covariances[from + CROSS_IM] - rate * values[at + IM] + DENORMAL_GUARD;
    }
  }
}

export class Beam {
  private readonly background = new Bearings();
  private readonly talker = new Bearings();
  private readonly weights = new Int16Array(STRIP_COUNT * BEAM_WEIGHTS);
  private ringingSteps: i32 = 0;

  push(signals: Signals): void {
    if (!signals.due) return;
    if (!signals.paired) {
      this.background.steps = 0;
      this.talker.steps = 0;
      return;
    }
    // The echo is filtered out of the reference only up to 3.9 kHz, and the beam would bring the rest back in.
    if (signals.playing) return;
    if (this.background.steps > 0 && this.talker.steps > 0) {
      let falsified = 0;
      for (let strip = 0; strip < STRIP_COUNT; strip++) if (this.steer(strip, signals)) falsified++;
      if (falsified < FALSE_STRIPS) signals.beamWeights = this.weights;
    }
    // Noise that level lets into the talker's mean moves the eigenvalues, and hardly the eigenvectors.
    const overDb = signals.energyDb - signals.floor!.floorDb;
    this.ringingSteps = overDb < BACKGROUND_DB ? Math.max(this.ringingSteps - 1, 0) : RINGING_STEPS;
    if (overDb > TALKER_DB) this.talker.learn(signals.covariances!, TALKER_RATE);
    else if (this.ringingSteps === 0) this.background.learn(signals.covariances!, BACKGROUND_RATE);
  }

  /** Sets the weights of one strip. Returns whether they falsify its sound. */
  private steer(strip: i32, signals: Signals): boolean {
    const at = strip * BEARING_SIZE;
    const nSide = this.background.values[at + SIDE];
    const nRe = this.background.values[at + RE];
    const nIm = this.background.values[at + IM];
    const sSide = this.talker.values[at + SIDE];
    const sRe = this.talker.values[at + RE];
    const sIm = this.talker.values[at + IM];

    // With N the background's bearing and S the talker's, the eigenvalues of adj(N)·S are mean ± gap.
    const nDeterminant = 1 - nSide * nSide - nRe * nRe - nIm * nIm;
    const sDeterminant = 1 - sSide * sSide - sRe * sRe - sIm * sIm;
    const mean = 1 - nSide * sSide - nRe * sRe - nIm * sIm;
    const gap = Math.sqrt(Math.max(mean * mean - nDeterminant * sDeterminant, 0));
    // Its first column, less the smaller eigenvalue, is the eigenvector (p, r) of the larger.
    const pRe = mean + sSide - nSide - BOLDNESS * (mean - gap);
    const pIm = nRe * sIm - nIm * sRe;
    const rRe = (1 + nSide) * sRe - (1 + sSide) * nRe;
    const rIm = (1 + sSide) * nIm - (1 + nSide) * sIm;
    const pp = pRe * pRe + pIm * pIm + LEAST_WEIGHT;
    const rr = rRe * rRe + rIm * rIm;
    const prRe = pRe * rRe + pIm * rIm;
    const prIm = pIm * rRe - pRe * rIm;
    const noise = (1 + nSide) * pp + (1 - nSide) * rr + 2 * (nRe * prRe + nIm * prIm);
    const gain = (1 << BEAM_WEIGHT_BITS) * Math.sqrt((1 + nSide) / (pp * noise));
    this.weights[strip * BEAM_WEIGHTS] = toInt(gain * pp);
    this.weights[strip * BEAM_WEIGHTS + 1] = toInt(gain * prRe);
    this.weights[strip * BEAM_WEIGHTS + 2] = toInt(gain * prIm);

    const now = signals.covariances!;
    const from = strip * COVARIANCE_SIZE;
    const primary = now[from + PRIMARY_POWER];
    const reference = now[from + REFERENCE_POWER];
    const crossed = now[from + CROSS_RE] * prRe + now[from + CROSS_IM] * prIm;
    const passed = primary * pp + reference * rr + 2 * crossed;
    const nulled = FALSE_RATIO * passed * (1 + nSide) < primary * noise;
    return nulled || reference * (1 + nSide) > FALSE_RATIO * primary * (1 - nSide);
  }
}
