// The one judge of whether a talker is near a microphone. It goes by levels alone, so every method can ask it.
import { clampInt } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** Over the matched gains, a difference that a distant sound seldom gives, and then not for this long. */
const NEAR_DB = 3;
const RUN_FRAMES = 4;
/** Each frame of such a run is remembered for 2 s, up to 40 s. */
const PROOF_FRAMES = 200;
const MEMORY_FRAMES = 4000;
const LIKELY_PROOFS = 3;
/** A room's echoes give a distant word a few such frames, and a mouth at the microphone gives a syllable of them. */
const SURE_PROOFS = 12;
/** A word that is under way when the stream begins has no background to stand out from, or to match the gains by. */
const OPENING_FRAMES = 30;
const OPENING_LEAD_DB = 2;
const OPENING_HINT_FRAMES = 50;

export class NearTalker {
  /** This frame is theirs. */
  speaking = false;
  /** The evidence that is remembered, from the least to the most. */
  hinted = false;
  likely = false;
  sure = false;
  private runFrames: i32 = 0;
  private memoryFrames: i32 = 0;
  private openingFrames: i32 = OPENING_FRAMES;

  /**
   * Takes how far the primary is over the reference with the gains matched, whether the frame stands out from the noise,
   * and whether it does so as only a talker would. Such a peak that is not near undoes the proof.
   */
  push(nearDb: f32, loud: boolean, peak: boolean): void {
    this.speaking = loud && nearDb > NEAR_DB;
    this.runFrames = this.speaking ? Math.min(this.runFrames + 1, RUN_FRAMES) : 0;
    const disproof = peak && !this.speaking ? PROOF_FRAMES : 1;
    this.remember(this.runFrames === RUN_FRAMES ? PROOF_FRAMES : -disproof);
  }

  /** Takes how far the primary is over the reference as they are, which counts in the stream's first frames alone. */
  pushLead(leadDb: f32): void {
    if (this.openingFrames === 0) return;
    this.openingFrames--;
    if (leadDb > OPENING_LEAD_DB) this.remember(Math.max(OPENING_HINT_FRAMES - this.memoryFrames, 0));
  }

  /** So many frames have passed unheard. */
  wait(frames: i32): void {
    this.remember(-frames);
  }

  private remember(frames: i32): void {
    this.memoryFrames = clampInt(this.memoryFrames + frames, 0, MEMORY_FRAMES);
    this.hinted = this.memoryFrames > 0;
    this.likely = this.memoryFrames > LIKELY_PROOFS * PROOF_FRAMES;
    this.sure = this.memoryFrames > SURE_PROOFS * PROOF_FRAMES;
  }
}
