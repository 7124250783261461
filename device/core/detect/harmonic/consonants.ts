// The paper finds the endpoints by padding the F0 contour with "appropriate" segments, for the consonants that
// have no harmonics, and does not say how long they are.
//
// Here they last as long as the sound does: a frame can pad the contour if its energy stands clear of the noise
// and is not far under the vowel beside it.
import { powerToDb } from "../../dsp/math.ts";
import { NoiseFloor } from "../../dsp/noise-floor.ts";
import { NARROW_HOP } from "../../frames.ts";
import { type f32, type i32, toInt } from "../../intrinsics.ts";

const RING_FRAMES = 32;
/** The filters before this stage ring for a few frames at the start. */
const SETTLING_FRAMES = 4;
/** Two poles at about 450 Hz take out rumble and hum, and favour fricatives. */
const HIGH_PASS_POLE = 0.7;
const AGAINST_DENORMALS = 0.000001;
/** Keeps the chance dips of a fricative from ending it. */
const SMOOTHING = 0.5;
/** Clear of the noise: a fixed margin over its floor, and more for a noise that varies, as babble and music do. */
const MARGIN_DB = 1.8;
const MARGIN_LIFTS = 1.9;
/** Fainter sound than this, beside the recent peak, is breath or echo. */
const UNDER_PEAK_DB = 30.0;
const PEAK_FALL_DB = 0.2;
/** The floor is the least level of the last one to two spans. */
const SPAN_FRAMES = 70;
/** The lift is the mean height of unvoiced frames over the floor. Its steps are bounded, so consonants hardly raise it. */
const LIFT_RATE = 0.02;
const FIRST_LIFT_DB = 1.5;
const MAX_LIFT_STEP_DB = 3.0;
/** Keeps the lift from decaying into denormals on a steady signal. */
const LEAST_LIFT_DB = 0.1;
/** The longest silence inside a word, and how much more than audible the burst after it must be. */
const CLOSURE_FRAMES = 8;
const RELEASE_MARGIN_DB = 2.0;
/** In noise the end of a word fades out of sight. This is how long it takes to fall by a decibel. */
const FADE_FRAMES_PER_DB = 0.4;

export class Consonants {
  /** Whether the frame last judged could belong to a word. */
  audible: boolean = false;
  /** Whether sound follows it so soon that it may be the closure of a stop, as in "six". */
  releasing: boolean = false;
  /** How many frames of the latest vowel's fade the noise would hide. */
  hiddenFrames: f32 = 0;
  private readonly centibels = new Int16Array(RING_FRAMES);
  private readonly delayFrames: i32;
  private startFrames: i32 = 0;
  private newest: i32 = 0;
  private lastSample: f32 = 0;
  private filteredOnce: f32 = 0;
  private filteredTwice: f32 = 0;
  private lastPower: f32 = 0;
  /** The smoothed level of the newest frame. */
  private readonly levelDb = new Float32Array(1);
  private readonly floor = new NoiseFloor(1, 1, 1, SPAN_FRAMES, 1);
  private liftDb: f32 = FIRST_LIFT_DB;
  private peakDb: f32 = 0;

  /** `delayFrames` lies between CLOSURE_FRAMES and RING_FRAMES. */
  constructor(delayFrames: i32) {
    this.delayFrames = delayFrames;
  }

  /** Takes the newest frame, and judges the one `delayFrames` ago, which `voiced` describes. */
  push(narrow: Float32Array, voiced: boolean): void {
    const power = this.highPassPower(narrow);
    // Two frames together bridge the gaps between the pulses of a low voice.
    const newestDb = powerToDb(power + this.lastPower);
    const settling = this.startFrames < SETTLING_FRAMES;
    this.levelDb[0] += (settling ? 1 : SMOOTHING) * (newestDb - this.levelDb[0]);
    this.lastPower = power;
    this.newest = (this.newest + 1) & (RING_FRAMES - 1);
    this.centibels[this.newest] = toInt(10 * this.levelDb[0]);

    this.peakDb = Math.max(this.peakDb - PEAK_FALL_DB, this.levelDb[0]);
    if (settling) this.floor.restart();
    this.floor.push(this.levelDb);
    if (this.startFrames < this.delayFrames) {
      this.startFrames++;
      return;
    }

    const energyDb = this.energyDbAt(this.delayFrames);
    const floorDb = this.floor.floors[0];
    const noiseTopDb = floorDb + MARGIN_DB + MARGIN_LIFTS * this.liftDb;
    const faintestDb = this.peakDb - UNDER_PEAK_DB;
    const audibleDb = Math.max(noiseTopDb, faintestDb);
    this.audible = energyDb > audibleDb;
    this.releasing = false;
    for (let ahead = 1; ahead <= CLOSURE_FRAMES; ahead++) {
      if (this.energyDbAt(this.delayFrames - ahead) > audibleDb + RELEASE_MARGIN_DB) this.releasing = true;
    }
    this.hiddenFrames = FADE_FRAMES_PER_DB * Math.max(noiseTopDb - faintestDb, 0);
    if (voiced) return;
    const stepDb = Math.min(Math.max(energyDb - floorDb, LEAST_LIFT_DB) - this.liftDb, MAX_LIFT_STEP_DB);
    this.liftDb += LIFT_RATE * stepDb;
  }

  private highPassPower(narrow: Float32Array): f32 {
    let last = this.lastSample;
    let once = this.filteredOnce;
    let twice = this.filteredTwice;
    let power: f32 = 1;
    for (let i = 0; i < NARROW_HOP; i++) {
      const next = HIGH_PASS_POLE * (once + narrow[i] - last) + AGAINST_DENORMALS;
      twice = HIGH_PASS_POLE * (twice + next - once) + AGAINST_DENORMALS;
      once = next;
      last = narrow[i];
      power += twice * twice;
    }
    this.lastSample = last;
    this.filteredOnce = once;
    this.filteredTwice = twice;
    return power;
  }

  private energyDbAt(age: i32): f32 {
    return 0.1 * this.centibels[(this.newest - age) & (RING_FRAMES - 1)];
  }
}
