// The F0 contour: the fitted curves of successive sub-images, joined and cut into syllables for the voice tests.
//
// The paper does not say how sub-images are joined. Here, where two structures cross a frame, whether of one
// sub-image or of two that overlap, the more salient one has it.
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Structures } from "./structures.ts";
import { OVERLAP_FRAMES, SUB_IMAGE_FRAMES } from "./sub-image.ts";
import { VoiceTests } from "./voice-tests.ts";

/** Ages run from 0, the newest column, to one less than this. */
export const CONTOUR_FRAMES = 64;
/** A larger step of F0 from one frame to the next starts another syllable. */
const MAX_STEP = 0.12;

export class Contour {
  private readonly hz = new Float32Array(CONTOUR_FRAMES);
  private readonly salienceDb = new Float32Array(CONTOUR_FRAMES);
  private readonly share = new Float32Array(CONTOUR_FRAMES);
  private readonly lineCount = new Uint8Array(CONTOUR_FRAMES);
  private readonly evidence = new Float32Array(CONTOUR_FRAMES);
  private readonly tests: VoiceTests;
  private newest: i32 = 0;

  constructor(settings: Settings) {
    this.tests = new VoiceTests(settings);
  }

  hzAt(age: i32): f32 {
    return this.hz[this.slot(age)];
  }

  evidenceAt(age: i32): f32 {
    return this.evidence[this.slot(age)];
  }

  /** Adds an unvoiced frame. */
  advance(): void {
    this.newest = this.slot(-1);
    this.hz[this.newest] = 0;
    this.salienceDb[this.newest] = 0;
    this.evidence[this.newest] = 0;
  }

  /** Enters a structure of the sub-image that ends with the newest frame. */
  draw(structure: Structures, fittedHz: Float32Array): void {
    for (let frame = structure.firstFrame; frame <= structure.lastFrame; frame++) {
      const slot = this.slot(SUB_IMAGE_FRAMES - 1 - frame);
      if (structure.salienceDb[frame] <= this.salienceDb[slot]) continue;
      this.hz[slot] = fittedHz[frame];
      this.salienceDb[slot] = structure.salienceDb[frame];
      this.share[slot] = structure.share[frame];
      this.lineCount[slot] = structure.lineCount[frame];
    }
  }

  /** Puts the frames that no later sub-image will cover to the tests. */
  judge(): void {
    const tests = this.tests;
    for (let age = SUB_IMAGE_FRAMES - 1; age >= OVERLAP_FRAMES; age--) {
      const slot = this.slot(age);
      const hz = this.hz[slot];
      if (tests.frames > 0 && Math.abs(hz - this.hzAt(age + 1)) > MAX_STEP * hz) {
        this.markSyllable(age + 1);
        tests.begin();
      }
      if (hz > 0) tests.add(hz, this.salienceDb[slot], this.share[slot], this.lineCount[slot]);
    }
    if (tests.frames > 0) this.markSyllable(OVERLAP_FRAMES);
  }

  private markSyllable(lastAge: i32): void {
    const evidence = this.tests.evidence();
    const end = Math.min(lastAge + this.tests.frames, CONTOUR_FRAMES);
    for (let age = lastAge; age < end; age++) this.evidence[this.slot(age)] = evidence;
  }

  private slot(age: i32): i32 {
    return (this.newest - age) & (CONTOUR_FRAMES - 1);
  }
}
