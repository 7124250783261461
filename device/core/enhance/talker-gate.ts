// Not in Martínez et al., whose lattice adapts on every sample and so learns to cancel the talker.
//
// Sound at the noise floor is background. Anything louder is presumed to be the talker, which is safe
// wherever the talker stands, but would never let a radio be learnt. So loud frames count as background too
// once the background has proved lively: loud for much of the time, without long pauses, and either
// reaching the reference first or clearly further from the primary than a talker who has been heard.
import type { f32, i32 } from "../intrinsics.ts";
import { SURELY_NEAR_DB } from "./band.ts";
import type { Bands } from "./bands.ts";
import type { Bearing } from "./bearing.ts";

/** Steady noise seldom rises this far over its floor. */
const LOUD_DB = 7;
/** In a lively background, a loud frame is the talker's past either of these. */
const NEAR_DB = 2.5;
const DROP_DB = 3;
/** The talker's frames include this many after the evidence ends. */
const HOLD_FRAMES = 2;

/** A run of near frames proves a near talker from this length on; a radio's chance runs are shorter. */
const NEAR_RUN_FRAMES = 6;
/** Each frame of proof is remembered for a second, up to 40 s. Ten of them make the talker known. */
const PROOF_FRAMES = 100;
const KNOWN_FRAMES = 1000;
const MEMORY_FRAMES = 4000;
/** The talker's level difference is the mean over about a word. */
const TALKER_RATE = 0.03;

/** A word's echo dies within this time. It is loud and far, but no sign of a lively background. */
const ECHO_FRAMES = 25;
/** A lively background is loud for this share of the last second or so. */
const LIVELY_SHARE = 0.2;
const SHARE_RATE = 0.01;
/** Keeps the share clear of denormal numbers. */
const LEAST_SHARE = 1e-6;
/** A person pauses this long between commands and a broadcast does not. */
const PAUSE_FRAMES = 70;
/** After such a pause, sound has to outlast a command before it can be background. */
const UNBROKEN_FRAMES = 100;

/** Says of each frame whether the lattice may learn it. */
export class TalkerGate {
  background: boolean = true;
  /** The frame stands out from the noise floor. */
  loud: boolean = false;
  /** The background has loud sounds of its own. */
  lively: boolean = false;
  /** A talker has lately been heard much nearer the primary than the background is. */
  nearTalkerKnown: boolean = false;
  private holdFrames: i32 = 0;
  private nearFrames: i32 = 0;
  private memoryFrames: i32 = 0;
  private talkerDifferenceDb: f32 = 0;
  private echoFrames: i32 = 0;
  private loudShare: f32 = 0;
  private quietFrames: i32 = 0;
  private unbrokenFrames: i32 = UNBROKEN_FRAMES;

  judge(bands: Bands, bearing: Bearing): void {
    this.loud = bands.riseDb > LOUD_DB;
    this.followTalker(bands);
    this.followBackground(bands, bearing);
    const elsewhere = this.lively && (this.nearTalkerKnown || bearing.referenceLeadsNow);
    const talker = this.loud && (!elsewhere || bands.nearDb > NEAR_DB || bands.dropDb > DROP_DB);
    this.holdFrames = talker ? HOLD_FRAMES : Math.max(this.holdFrames - 1, 0);
    this.background = this.holdFrames === 0;
  }

  private followTalker(bands: Bands): void {
    const near = this.loud && bands.nearDb > SURELY_NEAR_DB;
    this.nearFrames = near ? Math.min(this.nearFrames + 1, NEAR_RUN_FRAMES) : 0;
    if (this.nearFrames === NEAR_RUN_FRAMES) {
      if (this.memoryFrames === 0) this.talkerDifferenceDb = bands.differenceDb;
      this.talkerDifferenceDb += TALKER_RATE * (bands.differenceDb - this.talkerDifferenceDb);
      this.memoryFrames = Math.min(this.memoryFrames + PROOF_FRAMES, MEMORY_FRAMES);
    } else if (this.memoryFrames > 0) {
      this.memoryFrames--;
    }
    // If the matching has drifted towards the talker, levels no longer tell the two apart.
    const backgroundDifferenceDb = bands.differenceDb - bands.nearDb;
    this.nearTalkerKnown =
      this.memoryFrames > KNOWN_FRAMES && this.talkerDifferenceDb - backgroundDifferenceDb > SURELY_NEAR_DB;
  }

  private followBackground(bands: Bands, bearing: Bearing): void {
    this.echoFrames = this.loud && bands.nearDb > NEAR_DB ? ECHO_FRAMES : Math.max(this.echoFrames - 1, 0);
    if (this.echoFrames === 0)
      this.loudShare += SHARE_RATE * ((this.loud ? 1 : LEAST_SHARE) - this.loudShare);
    this.quietFrames = this.loud ? 0 : Math.min(this.quietFrames + 1, PAUSE_FRAMES);
    this.unbrokenFrames =
      this.quietFrames === PAUSE_FRAMES ? 0 : Math.min(this.unbrokenFrames + 1, UNBROKEN_FRAMES);
    this.lively =
      this.loudShare > LIVELY_SHARE &&
      this.unbrokenFrames === UNBROKEN_FRAMES &&
      (this.nearTalkerKnown || bearing.referenceLeads);
  }
}
