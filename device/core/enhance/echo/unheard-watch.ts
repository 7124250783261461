import type { BandLevels } from "../../dsp/band-levels.ts";
import type { i32 } from "../../intrinsics.ts";

/** The microphone is taken for quiet this near its floor. */
const QUIET_DB = 5;
/** A second of playback, which is four times the longest delay. */
const PROOF_STEPS = 50;

/**
 * Knows a loudspeaker that does not sound, as with a muted amplifier or headphones. The suppressor cannot: a word that
 * starts with a word of the playback is to it an amplifier that has just come on.
 */
export class UnheardWatch {
  unheard = false;
  private quietSteps: i32 = 0;

  /** Takes whether the playback is rich in this step, and whether there is any sign of its delay. */
  push(levels: BandLevels, telling: boolean, found: boolean): void {
    const quiet = levels.levelDb < levels.floorDb + QUIET_DB;
    if (found) this.quietSteps = 0;
    else if (telling && quiet) this.quietSteps = Math.min(this.quietSteps + 1, PROOF_STEPS);
    else if (!quiet && !this.unheard) this.quietSteps = Math.max(this.quietSteps - 1, 0);
    this.unheard = this.quietSteps === PROOF_STEPS;
  }
}
