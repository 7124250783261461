// What two microphones tell that one cannot. Most cues are set against what is usual for the background, so they
// are near 0 for any spacing, gain and phase until a sound comes from somewhere else.
import { clamp, powerToDb } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";
import {
  COVARIANCE_SIZE,
  CROSS_IM,
  CROSS_RE,
  PRIMARY_POWER,
  REFERENCE_POWER,
  STRIP_COUNT,
} from "./strips.ts";

/** From 125 Hz to 4.3 kHz three strips make a band, but for the lowest, which has two. Above, only levels are compared. */
const BANDS = 8;
const STRIPS = 3 * BANDS;
/** The lowest bands after the first keep their phase as a whole, which tells the side. */
const PHASE_BANDS = 3;

/** 1 while there are cues at all; then D, and D against its usual value. */
export const CUE_REMOVED = 0;
/** Each band's level difference against its usual one; the usual one; and the smoothed difference of what is loud. */
export const CUE_LEVEL_DIFFERENCE = CUE_REMOVED + 3;
/** How much more is left of each band than usual, once the reference has predicted what it can of the background. */
export const CUE_NOVELTY = CUE_LEVEL_DIFFERENCE + BANDS + 3;
/** Each band's coherence against its usual one, then the cosine and sine of some bands' phase. */
export const CUE_COHERENCE = CUE_NOVELTY + BANDS;
export const PAIR_CUE_COUNT = CUE_COHERENCE + BANDS + 2 * PHASE_BANDS;

/** These differences are a few dB where levels span tens, so they are scaled up. */
const PER_DB = 0.2;
const LARGEST_DB = 20;
/** What is usual is learnt over about 1.5 s of background, and five times slower from sound this far over the floor. */
const USUAL_RATE = 0.014;
const LOUD_DB = 7;
const LOUD_SHARE = 0.2;
const SETTLED_STEPS = 80;
const NEARNESS_RATE = 0.2;
/** No prediction is trusted to remove more than 17 dB. */
const LEAST_RESIDUE = 0.02;
const DENORMAL_GUARD = 1e-9;

// A strip's usual covariance, over its trace.
const PRIMARY_SHARE = 0;
const USUAL_RE = 1;
const USUAL_IM = 2;
const STRIP_SIZE = 3;

/** The primary's power over the reference's, above the bands. */
function highRatio(covariances: Float32Array): f32 {
  let primary: f32 = 0;
  let reference: f32 = 0;
  for (let strip = STRIPS; strip < STRIP_COUNT; strip++) {
    primary += covariances[strip * COVARIANCE_SIZE + PRIMARY_POWER];
    reference += covariances[strip * COVARIANCE_SIZE + REFERENCE_POWER];
  }
  return primary / reference;
}

export class PairCues {
  private readonly cues = new Float32Array(PAIR_CUE_COUNT);
  private readonly usual = new Float32Array(STRIPS * STRIP_SIZE);
  private readonly usualDifferencesDb = new Float32Array(BANDS + 1);
  private readonly usualCoherences = new Float32Array(BANDS);
  private usualRemovedDb: f32 = 0;
  private lastRemovedDb: f32 = 0;
  private nearnessDb: f32 = 0;
  private steps: i32 = 0;
  private rate: f32 = 1;

  // Sums over the strips of one band.
  private primary: f32 = 0;
  private reference: f32 = 0;
  private crossRe: f32 = 0;
  private crossIm: f32 = 0;
  private coherent: f32 = 0;
  private residue: f32 = 0;
  private usualResidue: f32 = 0;

  push(signals: Signals): void {
    if (signals.due && signals.paired) this.measure(signals);
    if (!signals.paired) this.steps = 0;
    this.lastRemovedDb = signals.removedDb;
  }

  private measure(signals: Signals): void {
    const cues = this.cues;
    const covariances = signals.covariances!;
    const loud = signals.energyDb > signals.floor!.floorDb + LOUD_DB;
    this.steps = Math.min(this.steps + 1, SETTLED_STEPS);
    this.rate = Math.max(1 / this.steps, USUAL_RATE) * (loud && this.steps > 1 ? LOUD_SHARE : 1);
    let usualDb: f32 = 0;
    let primary: f32 = 0;
    let reference: f32 = 0;
    for (let band = 0; band < BANDS; band++) {
      this.clearSums();
      for (let strip = Math.max(3 * band, 1); strip < 3 * band + 3; strip++)
        this.addStrip(covariances, strip);
      this.describeBand(band);
      usualDb += this.usualDifferencesDb[band];
      primary += band > 0 ? this.primary : 0;
      reference += band > 0 ? this.reference : 0;
    }
    this.compareLevels(BANDS, highRatio(covariances));
    const differenceDb = clamp(powerToDb(primary / reference), -LARGEST_DB, LARGEST_DB);
    this.nearnessDb += NEARNESS_RATE * ((loud ? differenceDb : 0) - this.nearnessDb) + DENORMAL_GUARD;
    cues[CUE_LEVEL_DIFFERENCE + BANDS + 1] = usualDb * (PER_DB / BANDS);
    cues[CUE_LEVEL_DIFFERENCE + BANDS + 2] = PER_DB * this.nearnessDb;

    const removedDb = clamp(0.5 * (signals.removedDb + this.lastRemovedDb), -LARGEST_DB, LARGEST_DB);
    this.usualRemovedDb += this.rate * (removedDb - this.usualRemovedDb) + DENORMAL_GUARD;
    cues[CUE_REMOVED] = 1;
    cues[CUE_REMOVED + 1] = PER_DB * removedDb;
    cues[CUE_REMOVED + 2] = PER_DB * (removedDb - this.usualRemovedDb);
    signals.pairCues = cues;
  }

  private clearSums(): void {
    this.primary = 0;
    this.reference = 0;
    this.crossRe = 0;
    this.crossIm = 0;
    this.coherent = 0;
    this.residue = 0;
    this.usualResidue = 0;
  }

  private addStrip(covariances: Float32Array, strip: i32): void {
    const primary = covariances[strip * COVARIANCE_SIZE + PRIMARY_POWER];
    const reference = covariances[strip * COVARIANCE_SIZE + REFERENCE_POWER];
    const crossRe = covariances[strip * COVARIANCE_SIZE + CROSS_RE];
    const crossIm = covariances[strip * COVARIANCE_SIZE + CROSS_IM];
    const usual = this.usual;
    const at = strip * STRIP_SIZE;
    const perTrace = 1 / (primary + reference);
    const re = crossRe * perTrace;
    const im = crossIm * perTrace;
    usual[at + PRIMARY_SHARE] += this.rate * (primary * perTrace - usual[at + PRIMARY_SHARE]);
    usual[at + USUAL_RE] += this.rate * (re - usual[at + USUAL_RE]) + DENORMAL_GUARD;
    usual[at + USUAL_IM] += this.rate * (im - usual[at + USUAL_IM]) + DENORMAL_GUARD;

    // The least-squares prediction of the background at the primary from the reference.
    const share = clamp(usual[at + PRIMARY_SHARE], 0.001, 0.999);
    const perShares = 1 / (share * (1 - share));
    const gainRe = usual[at + USUAL_RE] * share * perShares;
    const gainIm = usual[at + USUAL_IM] * share * perShares;
    const explained =
      (gainRe * usual[at + USUAL_RE] + gainIm * usual[at + USUAL_IM]) * (1 - share) * perShares;
    const predicted =
      2 * (gainRe * crossRe + gainIm * crossIm) - (gainRe * gainRe + gainIm * gainIm) * reference;
    this.residue += (1 + LEAST_RESIDUE) * primary - predicted;
    this.usualResidue += (1 + LEAST_RESIDUE - Math.min(explained, 1)) * primary;
    this.coherent += Math.sqrt(re * re + im * im) * (primary + reference);
    this.primary += primary;
    this.reference += reference;
    this.crossRe += crossRe;
    this.crossIm += crossIm;
  }

  private describeBand(band: i32): void {
    const cues = this.cues;
    const ratio = this.primary / this.reference;
    const perPower = 1 / (this.reference * Math.sqrt(ratio));
    const coherence = this.coherent * perPower;
    this.compareLevels(band, ratio);
    this.usualCoherences[band] += this.rate * (coherence - this.usualCoherences[band]) + DENORMAL_GUARD;
    cues[CUE_NOVELTY + band] = PER_DB * powerToDb(this.residue / this.usualResidue);
    cues[CUE_COHERENCE + band] = 3 * (coherence - this.usualCoherences[band]);
    if (band < 1 || band > PHASE_BANDS) return;
    cues[CUE_COHERENCE + BANDS + 2 * band - 2] = this.crossRe * perPower - 1;
    cues[CUE_COHERENCE + BANDS + 2 * band - 1] = this.crossIm * perPower;
  }

  private compareLevels(band: i32, ratio: f32): void {
    const offDb = clamp(powerToDb(ratio), -LARGEST_DB, LARGEST_DB) - this.usualDifferencesDb[band];
    this.usualDifferencesDb[band] += this.rate * offDb + DENORMAL_GUARD;
    this.cues[CUE_LEVEL_DIFFERENCE + band] = PER_DB * (1 - this.rate) * offDb;
  }
}
