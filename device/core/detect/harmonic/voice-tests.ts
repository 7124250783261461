// The five properties by which section 1 tells a voice from other harmonic sounds: strict harmony, F0 in range,
// movement that is neither nil nor sharp, a plausible duration, and enough lines.
//
// Departures: the paper gives figures only for the range and the lines, so the others are ours. The tests judge
// a whole syllable, joined across sub-images, as 250 ms is too little to see a duration. Each gives a mark from
// 0 to 1 in place of a yes or no, and the marks scale the syllable's salience: a narrow pass of several tests
// needs stronger lines than a clear one.
import { clamp } from "../../dsp/math.ts";
import { type f32, type i32, toInt } from "../../intrinsics.ts";
import type { Settings } from "../../settings.ts";
import { MOVEMENT_UNIT, type Traits } from "./traits.ts";

// Each pair gives the value that earns a mark of 0 and the value that earns 1.

/** Harmony. The lines of a voice have consecutive orders; a chord's fit a low F0 with gaps between them. */
const NEIGHBOURS_FAIL = 0.0;
const NEIGHBOURS_PASS = 0.5;
const SHARE_FAIL_PERCENT = 30.0;
const SHARE_PASS_PERCENT = 80.0;
/** Movement, as a fraction of F0 per frame. Capped, so that one change of note does not pass for a glide. */
const MOVEMENT_CAP = 0.007;
const STILL_FAIL = 0.0004;
const STILL_PASS = 0.005;
const SHARP_FAIL = 0.09;
const SHARP_PASS = 0.045;
/** Duration. Chance alignments are brief, and one breath of unbroken voicing seldom lasts over a second. */
const SHORT_FAIL_FRAMES = 2.0;
const SHORT_PASS_FRAMES = 7.0;
const LONG_FAIL_FRAMES = 150;
const LONG_PASS_FRAMES = 100;
/** Lines are seldom traced above this, at the top of the image, so a high voice has fewer to show. */
const HIGHEST_LINE_HZ = 1600;

/** 0 at `fail`, 1 at `pass` and linear between them, whichever is the greater. */
function mark(value: f32, fail: f32, pass: f32): f32 {
  return clamp((value - fail) / (pass - fail), 0, 1);
}

export class VoiceTests {
  /** The length of the syllable in hand. It stops counting once that is too long. */
  frames: i32 = 0;
  private readonly minHz: f32;
  private readonly maxHz: f32;
  private readonly minLines: i32;
  /** Sums over the syllable. Frames are weighted by salience, so that its ragged ends count for little. */
  private weight: f32 = 0;
  private hz: f32 = 0;
  private strengthDb: f32 = 0;
  private sharePercent: f32 = 0;
  private lines: f32 = 0;
  private neighbours: f32 = 0;
  private movement: f32 = 0;
  private cappedMovement: f32 = 0;
  private mostLines: i32 = 0;

  constructor(settings: Settings) {
    this.minHz = settings.pitchMinHz;
    this.maxHz = settings.pitchMaxHz;
    this.minLines = settings.harmonicMinLines;
  }

  /** Starts another syllable. */
  begin(): void {
    this.frames = 0;
    this.weight = 0;
    this.hz = 0;
    this.strengthDb = 0;
    this.sharePercent = 0;
    this.lines = 0;
    this.neighbours = 0;
    this.movement = 0;
    this.cappedMovement = 0;
    this.mostLines = 0;
  }

  /** Adds a frame: entry `at` of `traits`, whose F0 is `hz`. */
  add(traits: Traits, at: i32, hz: f32): void {
    if (this.frames === LONG_FAIL_FRAMES) return;
    const weight = Math.max(traits.salienceDb[at], 1);
    this.frames++;
    this.weight += weight;
    this.hz += weight * hz;
    this.strengthDb += weight * traits.strengthDb[at];
    this.sharePercent += weight * traits.sharePercent[at];
    this.lines += weight * traits.lineCount[at];
    this.neighbours += weight * traits.neighbours[at];
    const movement = traits.movement[at] * MOVEMENT_UNIT;
    this.movement += weight * movement;
    this.cappedMovement += weight * Math.min(movement, MOVEMENT_CAP);
    this.mostLines = Math.max(this.mostLines, traits.lineCount[at]);
  }

  /** The summed contrast of the syllable's lines, scaled by its five marks. It needs at least one frame. */
  evidenceDb(): f32 {
    const marks = this.harmony() * this.range() * this.jitter() * this.duration() * this.enoughLines();
    return (marks * this.strengthDb) / this.weight;
  }

  private harmony(): f32 {
    return (
      mark(this.neighbours / this.lines, NEIGHBOURS_FAIL, NEIGHBOURS_PASS) *
      mark(this.sharePercent / this.weight, SHARE_FAIL_PERCENT, SHARE_PASS_PERCENT)
    );
  }

  private range(): f32 {
    const hz = this.hz / this.weight;
    return hz >= this.minHz && hz <= this.maxHz ? 1 : 0;
  }

  private jitter(): f32 {
    return (
      mark(this.cappedMovement / this.weight, STILL_FAIL, STILL_PASS) *
      mark(this.movement / this.weight, SHARP_FAIL, SHARP_PASS)
    );
  }

  private duration(): f32 {
    return (
      mark(this.frames, SHORT_FAIL_FRAMES, SHORT_PASS_FRAMES) *
      mark(this.frames, LONG_FAIL_FRAMES, LONG_PASS_FRAMES)
    );
  }

  private enoughLines(): f32 {
    const visible = toInt((HIGHEST_LINE_HZ * this.weight) / this.hz);
    return this.mostLines >= Math.min(this.minLines, visible) ? 1 : 0;
  }
}
