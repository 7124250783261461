import { clamp, powerToDb } from "../../dsp/math.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { countStep, warmRate } from "./followers.ts";
import {
  AT_COHERENCE,
  AT_LEVEL_DIFFERENCE,
  AT_REMOVED,
  PAIR_BAND_COUNT,
  PHASE_BAND_COUNT,
  STEP_FRAMES,
} from "./layout.ts";
import { BIN_FLOOR_POWER, WideSpectrum, type WideTransform } from "./wide-spectrum.ts";

/** The first bin of each band. The first PHASE_BAND_COUNT are narrow enough to keep their phase at 30 cm. */
const EDGES = new Uint8Array([2, 5, 8, 11, 15, 20, 26, 33, 42, 54, 70, 92, 124]);
/** Level differences are a few dB where levels span tens, so they are scaled up. */
const PER_DIFFERENCE_DB = 0.2;
/** The usual difference, from gain mismatch and from where the noise is, is followed over about 1.5 s of background. */
const USUAL_RATE = 0.014;
/** A step this far over the background counts a tenth as much towards the usual difference. */
const LOUD_DB = 6;
/** The bands of 280 Hz to 3.4 kHz tell how near the talker is. */
const FIRST_VOICE_BAND = 1;
const VOICE_BANDS = 8;
const NEARNESS_RATE = 0.15;
/** A near talker is remembered for about a minute, so that a distant voice is not taken for them in a pause. */
const NEAREST_DECAY_DB = 0.002;

/** What two microphones tell: the noise that the canceller removes, their level difference and their coherence. */
export class PairEvidence {
  private readonly reference = new WideSpectrum();
  private readonly primaryPowers = new Float32Array(PAIR_BAND_COUNT);
  private readonly referencePowers = new Float32Array(PAIR_BAND_COUNT);
  private readonly crossRe = new Float32Array(PHASE_BAND_COUNT);
  private readonly crossIm = new Float32Array(PHASE_BAND_COUNT);
  private readonly usualDb = new Float32Array(PAIR_BAND_COUNT);
  private removedDb: f32 = 0;
  private usualRemovedDb: f32 = 0;
  private nearnessDb: f32 = 0;
  private nearestDb: f32 = 0;
  private stepsSeen: i32 = 0;

  add(primary: WideSpectrum, referenceSamples: Float32Array, transform: WideTransform, removedDb: f32): void {
    this.reference.push(referenceSamples, transform);
    this.removedDb += removedDb * (1 / STEP_FRAMES);
    const aRe = primary.re;
    const aIm = primary.im;
    const bRe = this.reference.re;
    const bIm = this.reference.im;
    for (let band = 0; band < PAIR_BAND_COUNT; band++) {
      const end = EDGES[band + 1];
      let powerA: f32 = 0;
      let powerB: f32 = 0;
      for (let k = EDGES[band]; k < end; k++) {
        powerA += aRe[k] * aRe[k] + aIm[k] * aIm[k];
        powerB += bRe[k] * bRe[k] + bIm[k] * bIm[k];
      }
      this.primaryPowers[band] += powerA;
      this.referencePowers[band] += powerB;
    }
    for (let band = 0; band < PHASE_BAND_COUNT; band++) {
      const end = EDGES[band + 1];
      let re: f32 = 0;
      let im: f32 = 0;
      for (let k = EDGES[band]; k < end; k++) {
        re += aRe[k] * bRe[k] + aIm[k] * bIm[k];
        im += aIm[k] * bRe[k] - aRe[k] * bIm[k];
      }
      this.crossRe[band] += re;
      this.crossIm[band] += im;
    }
  }

  /** Writes the features of the frames added since the last call. `excessDb` is their level over the background. */
  describe(features: Float32Array, excessDb: f32): void {
    const rate = warmRate(this.stepsSeen, USUAL_RATE) * (excessDb > LOUD_DB && this.stepsSeen > 0 ? 0.1 : 1);
    let unusualDb: f32 = 0;
    for (let band = 0; band < PAIR_BAND_COUNT; band++) {
      const floor = STEP_FRAMES * BIN_FLOOR_POWER * (EDGES[band + 1] - EDGES[band]);
      const powerA = this.primaryPowers[band] + floor;
      const powerB = this.referencePowers[band] + floor;
      const differenceDb = clamp(powerToDb(powerA) - powerToDb(powerB), -25, 25);
      this.usualDb[band] += rate * (differenceDb - this.usualDb[band]) + 1e-6;
      features[AT_LEVEL_DIFFERENCE + 2 * band] = PER_DIFFERENCE_DB * differenceDb;
      features[AT_LEVEL_DIFFERENCE + 2 * band + 1] = PER_DIFFERENCE_DB * (differenceDb - this.usualDb[band]);
      if (band >= FIRST_VOICE_BAND && band < FIRST_VOICE_BAND + VOICE_BANDS) {
        unusualDb += differenceDb - this.usualDb[band];
      }
      if (band < PHASE_BAND_COUNT) {
        const scale = 1 / Math.sqrt(powerA * powerB);
        features[AT_COHERENCE + 2 * band] = scale * this.crossRe[band];
        features[AT_COHERENCE + 2 * band + 1] = scale * this.crossIm[band];
      }
    }
    this.nearnessDb += NEARNESS_RATE * (unusualDb * (1 / VOICE_BANDS) - this.nearnessDb) + 1e-6;
    this.nearestDb = Math.max(Math.max(this.nearestDb - NEAREST_DECAY_DB, 0), Math.min(this.nearnessDb, 8));
    features[AT_LEVEL_DIFFERENCE + 2 * PAIR_BAND_COUNT] = PER_DIFFERENCE_DB * this.nearnessDb;
    features[AT_LEVEL_DIFFERENCE + 2 * PAIR_BAND_COUNT + 1] = PER_DIFFERENCE_DB * this.nearestDb;

    const removedDb = clamp(this.removedDb, -15, 25);
    this.usualRemovedDb += rate * (removedDb - this.usualRemovedDb) + 1e-6;
    features[AT_REMOVED] = 1;
    features[AT_REMOVED + 1] = PER_DIFFERENCE_DB * removedDb;
    features[AT_REMOVED + 2] = PER_DIFFERENCE_DB * (removedDb - this.usualRemovedDb);
    this.stepsSeen = countStep(this.stepsSeen);
    this.clear();
  }

  /** Forgets the frames added so far. */
  clear(): void {
    this.primaryPowers.fill(0, 0, PAIR_BAND_COUNT);
    this.referencePowers.fill(0, 0, PAIR_BAND_COUNT);
    this.crossRe.fill(0, 0, PHASE_BAND_COUNT);
    this.crossIm.fill(0, 0, PHASE_BAND_COUNT);
    this.removedDb = 0;
  }
}
