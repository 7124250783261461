// Not in Martínez et al., whose lattice adapts on every sample and so learns to cancel the talker.
//
// Sound at the noise floor is background. Anything louder is presumed to be the talker, which is safe wherever the
// talker stands, but would never let a radio be learnt. So where sound never pauses, and a talker has been heard
// nearer the primary than the background is, loud frames that are not near are background too.
import { clamp } from "../dsp/math.ts";
import { NoiseFloor } from "../dsp/noise-floor.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { type Envelope, meanLevelDb } from "./envelope.ts";
import type { NearTalker } from "./near-talker.ts";
import { BANDS, OCTAVES } from "./octave-meter.ts";

/** The floor is the least of two or three such spans, which outlast a sentence. */
const FLOOR_SPAN_FRAMES = 150;
/** Filters are still filling in the first frames, which would set the floor too low. */
const START_FRAMES = 5;
/** The envelope of steady noise seldom rises to this many times its floor. */
const LOUD_OVER_FLOOR = 8;
/** A word in a quiet place rises this far over the floor, in the mean of the octaves. */
const TOWERING_DB = 15;
/** The median level moves by this much a frame, and a broadcast seldom peaks that far over it. */
const MEDIAN_STEP_DB = 0.06;
const PEAK_DB = 17;
/** If the other loud frames are this near on average, over a second or so, they are the talker's too. */
const OTHERS_NEAR_DB = 1;
const OTHERS_RATE = 0.01;
/** The talker's frames include this many after the evidence ends. */
const HOLD_FRAMES = 3;
/** A person pauses this long after a sentence of at most that length, and a broadcast does not. */
const PAUSE_FRAMES = 70;
const SENTENCE_FRAMES = 400;
/** A word goes on for this long after its last near frame, and each frame of it takes that much off a lively run. */
const WORD_FRAMES = 30;
const WORD_SETBACK = 0.3;
/**
 * Noise under the talker is taken to reach this many times its mean if it is lively, or if the talker is near and so
 * leaks little into the estimate; and the square of it if both hold.
 */
const HEADROOM = 6;

/** Says of each frame whether it is background, which alone may be learnt. */
export class TalkerGate {
  background: boolean = true;
  /** The frame stands out from the noise floor. */
  loud: boolean = false;
  /** It stands out as noise seldom does. */
  towering: boolean = false;
  /** There has been no pause for longer than a sentence, or none yet. */
  lively: boolean = true;
  /** How many times its mean the noise under the talker is taken to reach. */
  headroom: f32 = 1;
  /** Loud sound may be background: it is lively, and can be told from the talker. */
  broadcast: boolean = false;
  readonly floor: NoiseFloor = new NoiseFloor(BANDS, 1, 2, FLOOR_SPAN_FRAMES, 1);
  private readonly nearTalker: NearTalker;
  private medianDb: f32 = 0;
  private othersNearDb: f32 = 0;
  private startFrames: i32 = 0;
  private holdFrames: i32 = 0;
  private quietFrames: i32 = 0;
  private wordFrames: i32 = 0;
  private unbrokenFrames: f32 = SENTENCE_FRAMES;

  constructor(nearTalker: NearTalker) {
    this.nearTalker = nearTalker;
  }

  /** Takes the primary's envelope, and how far it is over the reference's with the gains matched. */
  judge(envelope: Envelope, nearDb: f32): void {
    this.followLevel(envelope);
    const peak = this.loud && envelope.levelDb > this.medianDb + PEAK_DB;
    this.nearTalker.push(nearDb, this.loud, peak);
    const near = this.nearTalker.speaking;
    const known = this.nearTalker.likely;
    this.followPauses(near);
    if (this.loud && !near) this.othersNearDb += OTHERS_RATE * (nearDb - this.othersNearDb);
    this.broadcast = known && this.lively && this.othersNearDb < OTHERS_NEAR_DB;
    const talker = this.broadcast ? near || peak : this.loud;
    this.holdFrames = talker ? HOLD_FRAMES : Math.max(this.holdFrames - 1, 0);
    this.background = this.holdFrames === 0;
    this.headroom = this.broadcast ? HEADROOM * HEADROOM : known || this.lively ? HEADROOM : 1;
  }

  private followLevel(envelope: Envelope): void {
    if (this.startFrames < START_FRAMES) {
      this.startFrames++;
      this.floor.restart();
      this.medianDb = envelope.levelDb;
    }
    this.floor.push(envelope.powers);
    this.medianDb += envelope.levelDb > this.medianDb ? MEDIAN_STEP_DB : -MEDIAN_STEP_DB;
    this.loud = false;
    for (let band = 0; band < OCTAVES; band++) {
      if (envelope.powers[band] > LOUD_OVER_FLOOR * this.floor.floors[band]) this.loud = true;
    }
    this.towering = envelope.levelDb > meanLevelDb(this.floor.floors) + TOWERING_DB;
  }

  /** A near talker's own words are no sign of a lively background, and count a little against one. */
  private followPauses(near: boolean): void {
    this.wordFrames = near ? WORD_FRAMES : Math.max(this.wordFrames - 1, 0);
    this.quietFrames = this.loud ? 0 : Math.min(this.quietFrames + 1, PAUSE_FRAMES);
    const step = this.wordFrames > 0 ? -WORD_SETBACK : 1;
    const paused = this.quietFrames === PAUSE_FRAMES;
    this.unbrokenFrames = paused ? 0 : clamp(this.unbrokenFrames + step, 0, 2 * SENTENCE_FRAMES);
    this.lively = this.unbrokenFrames >= SENTENCE_FRAMES;
  }
}
