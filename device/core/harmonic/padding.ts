// The paper finds the endpoints by padding the F0 contour with "appropriate" segments, for the consonants that
// have no harmonics, and does not say how long they are.
//
// Here they last as long as the sound does: a frame can pad the contour if its energy stands clear of the noise
// and is not far under the vowel beside it.
import { clamp, powerToDb } from "../dsp/math.ts";
import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

const RING_FRAMES = 32;
/** Takes out rumble and favours fricatives. */
const PRE_EMPHASIS = 0.9;
const SMOOTHING = 0.5;
const MARGIN_DB = 1.5;
const MARGIN_DEVIATIONS = 1.5;
const UNDER_PEAK_DB = 30.0;
const PEAK_FALL_DB = 0.2;
/** The noise's level follows the unvoiced frames, faster down than up, and by a bounded step. */
const NOISE_RATE = 0.04;
const MAX_NOISE_RISE_DB = 3.0;
const MAX_NOISE_FALL_DB = 20.0;
const DEVIATION_RATE = 0.02;
const MAX_DEVIATION_DB = 5.0;
/** How soon the estimate gives in to a noise that has grown louder and stayed so. */
const CATCH_UP_FRAMES = 60;
/** In noise the end of a word fades out of sight. This is how long it takes to fall by a decibel. */
const FADE_FRAMES_PER_DB = 0.3;

export class Padding {
  /** Whether the frame last judged could belong to a word. */
  audible: boolean = false;
  /** How many frames of the latest vowel's fade the noise would hide. */
  hiddenFrames: f32 = 0;
  private readonly energyDb = new Float32Array(RING_FRAMES);
  private readonly delayFrames: i32;
  private newest: i32 = 0;
  private lastSample: f32 = 0;
  private power: f32 = 0;
  private noiseDb: f32 = 0;
  private deviationDb: f32 = 0;
  private peakDb: f32 = 0;
  private loudFrames: i32 = 0;
  private leastLoudDb: f32 = 0;

  /** `delayFrames` is under RING_FRAMES. */
  constructor(delayFrames: i32) {
    this.delayFrames = delayFrames;
  }

  /** Takes the newest frame, and judges the one `delayFrames` ago, which `voiced` describes. */
  push(narrow: Float32Array, voiced: boolean): void {
    let last = this.lastSample;
    let power: f32 = 1;
    for (let i = 0; i < NARROW_HOP; i++) {
      const emphasised = narrow[i] - PRE_EMPHASIS * last;
      power += emphasised * emphasised;
      last = narrow[i];
    }
    this.lastSample = last;
    this.power += SMOOTHING * (power - this.power);
    this.newest = (this.newest + 1) & (RING_FRAMES - 1);
    const newestDb = powerToDb(this.power);
    this.energyDb[this.newest] = newestDb;

    const energyDb = this.energyDb[(this.newest - this.delayFrames) & (RING_FRAMES - 1)];
    this.peakDb = Math.max(this.peakDb - PEAK_FALL_DB, newestDb);
    const noiseTopDb = this.noiseDb + MARGIN_DB + MARGIN_DEVIATIONS * this.deviationDb;
    const faintestDb = this.peakDb - UNDER_PEAK_DB;
    this.audible = energyDb > Math.max(noiseTopDb, faintestDb);
    this.hiddenFrames = FADE_FRAMES_PER_DB * Math.max(noiseTopDb - faintestDb, 0);
    this.catchUp(energyDb, noiseTopDb);
    if (!voiced || energyDb < this.noiseDb) this.follow(energyDb);
  }

  private follow(energyDb: f32): void {
    const offDb = energyDb - this.noiseDb;
    this.noiseDb += NOISE_RATE * clamp(offDb, -MAX_NOISE_FALL_DB, MAX_NOISE_RISE_DB);
    // The lower bound keeps the deviation from decaying into denormals on a steady signal.
    this.deviationDb += DEVIATION_RATE * (clamp(Math.abs(offDb), 0.1, MAX_DEVIATION_DB) - this.deviationDb);
  }

  private catchUp(energyDb: f32, noiseTopDb: f32): void {
    this.leastLoudDb = this.loudFrames === 0 ? energyDb : Math.min(this.leastLoudDb, energyDb);
    this.loudFrames = energyDb > noiseTopDb ? this.loudFrames + 1 : 0;
    if (this.loudFrames < CATCH_UP_FRAMES) return;
    this.noiseDb = this.leastLoudDb;
    this.loudFrames = 0;
  }
}
