// The F0 contour: the fitted curves of successive sub-images, joined and cut into syllables for the voice tests.
//
// The paper does not say how sub-images are joined. Here, where two structures cross a frame, whether of one
// sub-image or of two that overlap, the more salient one has it.
import type { f32, i32 } from "../../intrinsics.ts";
import type { Settings } from "../../settings.ts";
import type { Structures } from "./structures.ts";
import { OVERLAP_FRAMES, SUB_IMAGE_FRAMES } from "./sub-image.ts";
import { Traits } from "./traits.ts";
import { VoiceTests } from "./voice-tests.ts";

/** Ages run from 0, the newest column, to one less than this. */
export const CONTOUR_FRAMES = 32;
/** A larger step of F0 from one frame to the next starts another syllable. */
const MAX_JUMP = 0.1;
/** A frame is voiced by its salience, that of the frames around it, and its share of all the lines. */
const VOICED_DB = 7.0;
const AROUND_FRAMES = 3;
const AROUND_WEIGHT = 0.13;
const DB_PER_SHARE_PERCENT = 0.09;
/** The window smears a vowel into the quiet on both sides, so frames far under their neighbours need more. */
const SMEAR_COST = 0.25;

export class Contour {
  private readonly hz = new Float32Array(CONTOUR_FRAMES);
  private readonly levelDb = new Float32Array(CONTOUR_FRAMES);
  private readonly evidenceDb = new Float32Array(CONTOUR_FRAMES);
  private readonly traits = new Traits(CONTOUR_FRAMES);
  private readonly tests: VoiceTests;
  private newest: i32 = 0;

  constructor(settings: Settings) {
    this.tests = new VoiceTests(settings);
  }

  /** 0 where unvoiced. */
  hzAt(age: i32): f32 {
    return this.hz[this.slot(age)];
  }

  /** The evidence of the frame's syllable, as much of it as has been judged. */
  evidenceAt(age: i32): f32 {
    return this.evidenceDb[this.slot(age)];
  }

  /** Adds a frame, unvoiced until a structure crosses it. */
  advance(levelDb: f32): void {
    const slot = this.slot(-1);
    this.newest = slot;
    this.levelDb[slot] = levelDb;
    this.hz[slot] = 0;
    this.evidenceDb[slot] = 0;
    this.traits.salienceDb[slot] = 0;
  }

  /** Enters a structure of the sub-image that ends with the newest frame. */
  draw(structure: Structures, fittedHz: Float32Array): void {
    for (let frame = structure.firstFrame; frame <= structure.lastFrame; frame++) {
      const slot = this.slot(SUB_IMAGE_FRAMES - 1 - frame);
      if (structure.traits.salienceDb[frame] <= this.traits.salienceDb[slot]) continue;
      this.hz[slot] = fittedHz[frame];
      this.traits.copy(slot, structure.traits, frame);
    }
  }

  /** Puts the frames that no later sub-image will cover to the tests. */
  judge(): void {
    const tests = this.tests;
    for (let age = SUB_IMAGE_FRAMES - 1; age >= OVERLAP_FRAMES; age--) {
      const slot = this.slot(age);
      if (!this.isVoiced(age)) this.hz[slot] = 0;
      const hz = this.hz[slot];
      if (tests.frames > 0 && Math.abs(hz - this.hzAt(age + 1)) > MAX_JUMP * hz) {
        this.markSyllable(age + 1);
        tests.begin();
      }
      if (hz > 0) tests.add(this.traits, slot, hz);
    }
    if (tests.frames > 0) this.markSyllable(OVERLAP_FRAMES);
  }

  private isVoiced(age: i32): boolean {
    const slot = this.slot(age);
    const salienceDb = this.traits.salienceDb;
    let aroundDb: f32 = 0;
    let loudestDb = this.levelDb[slot];
    for (let other = age - AROUND_FRAMES; other <= age + AROUND_FRAMES; other++) {
      aroundDb += salienceDb[this.slot(other)];
      loudestDb = Math.max(loudestDb, this.levelDb[this.slot(other)]);
    }
    const supportDb =
      salienceDb[slot] + AROUND_WEIGHT * aroundDb + DB_PER_SHARE_PERCENT * this.traits.sharePercent[slot];
    return supportDb - SMEAR_COST * (loudestDb - this.levelDb[slot]) >= VOICED_DB;
  }

  private markSyllable(lastAge: i32): void {
    const evidenceDb = this.tests.evidenceDb();
    const end = Math.min(lastAge + this.tests.frames, CONTOUR_FRAMES);
    for (let age = lastAge; age < end; age++) this.evidenceDb[this.slot(age)] = evidenceDb;
  }

  private slot(age: i32): i32 {
    return (this.newest - age) & (CONTOUR_FRAMES - 1);
  }
}
