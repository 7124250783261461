import type { Cancellation } from "../../enhance/cancellation.ts";
import { FRAMES_PER_SECOND } from "../../frames.ts";
import type { i32 } from "../../intrinsics.ts";

/** A sound from across a room is seldom this much louder at one microphone than the background is, for this long. */
const SIDED_DB = 2.75;
const SIDED_FRAMES = 6;
/** Long enough to learn whether it is a near talker. If not, it was the room's doing, and the pair would only mislead. */
const KEPT_FRAMES = 3 * FRAMES_PER_SECOND;
/** A stream may begin in mid-word, with no background to set it against. A difference over this is no mere mismatch. */
const OPENING_DB = 2.5;
const OPENING_FRAMES = 50;

/**
 * Whether the pair's cues have anything to tell. Of a talker who is as far from both microphones they have little, and in
 * rooms unlike those of training they mislead as often as they help. So until a sound comes from near one of them, the
 * network hears the beam as it would one microphone. That is quick enough for the first word, as it decides late.
 */
export class PairNeed {
  private sidedFrames: i32 = 0;
  private keptFrames: i32 = 0;
  private openingFrames: i32 = OPENING_FRAMES;

  /** `talkerKnown` keeps it, as a near talker who is silent under a radio is still there. */
  push(frame: Cancellation, talkerKnown: boolean): boolean {
    const opening = this.openingFrames > 0;
    const sided = opening
      ? frame.primaryDb - frame.referenceDb > OPENING_DB
      : frame.loud && Math.abs(frame.nearDb) > SIDED_DB;
    this.sidedFrames = sided ? Math.min(this.sidedFrames + 1, SIDED_FRAMES) : 0;
    this.openingFrames = Math.max(this.openingFrames - 1, 0);
    this.keptFrames = Math.max(this.keptFrames - 1, 0);
    if (this.sidedFrames === SIDED_FRAMES) this.keptFrames = opening ? this.openingFrames : KEPT_FRAMES;
    return this.keptFrames > 0 || talkerKnown;
  }
}
