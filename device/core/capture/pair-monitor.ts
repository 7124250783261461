import { FAULT_PRIMARY_DEAD, FAULT_REFERENCE_COPY, FAULT_REFERENCE_DEAD } from "../events.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Channel } from "./channel.ts";
import { DeafnessWatch } from "./deafness-watch.ts";

/** Findings of a frame, besides the FAULT bits. */
const HEALTHY = 0;
const UNCLEAR = -1;

/** The spread of dither, or of the last bit of an unconnected input. */
const IDLE_RANGE = 2;
/** A working microphone is never constant beside one with this spread, nor idle beside one with the next. */
const AUDIBLE_RANGE = 8;
const LOUD_RANGE = 64;
/** A copy is the other channel times a gain, to within −35 dB and the power of rounding. */
const COPY_RESIDUE = 0.0003;
const ROUNDING_POWER = 1.5;
/** Under this power a copy cannot be told from rounding. */
const TELLING_POWER = 50;
/** Every fourth sample is enough to compare the channels. */
const COMPARISON_STRIDE = 4;

const FAULTY_FRAMES_TO_REPORT = 30;
const HEALTHY_FRAMES_TO_RECOVER = 20;

/** Decides which of two microphones to listen to, and whether the other adds anything. */
export class PairMonitor {
  /** Both work and differ. It starts false, so that a mono recording saved as stereo is treated as mono throughout. */
  paired = false;
  /** The reference stands in for the primary. */
  primaryDead = false;
  private readonly primaryWatch = new DeafnessWatch();
  private readonly referenceWatch = new DeafnessWatch();
  private finding: i32 = HEALTHY;
  /** For how long `finding` has held. It starts as if long healthy, so that a good pair is taken at once. */
  private findingFrames: i32 = HEALTHY_FRAMES_TO_RECOVER;

  /** Returns the FAULT bits that hold now. */
  check(primary: Channel, reference: Channel, hop: i32): i32 {
    this.primaryWatch.push(primary.range, reference.range);
    this.referenceWatch.push(reference.range, primary.range);
    const finding = this.examine(primary, reference, hop);
    if (finding === UNCLEAR) return 0;
    if (finding !== this.finding) this.findingFrames = 0;
    this.finding = finding;
    const audible = Math.max(primary.range, reference.range) >= AUDIBLE_RANGE;
    if (audible && this.findingFrames < FAULTY_FRAMES_TO_REPORT) this.findingFrames++;
    if (finding === HEALTHY && this.findingFrames < HEALTHY_FRAMES_TO_RECOVER) return 0;
    this.paired = finding === HEALTHY;
    this.primaryDead = finding === FAULT_PRIMARY_DEAD;
    return this.findingFrames === FAULTY_FRAMES_TO_REPORT ? finding : 0;
  }

  private isDead(channel: Channel, other: Channel): boolean {
    if (channel.range === 0) return other.range >= (this.paired ? AUDIBLE_RANGE : 1);
    return channel.range <= IDLE_RANGE && other.range >= LOUD_RANGE;
  }

  private examine(primary: Channel, reference: Channel, hop: i32): i32 {
    if (this.primaryWatch.deaf || this.isDead(primary, reference)) return FAULT_PRIMARY_DEAD;
    if (this.referenceWatch.deaf || this.isDead(reference, primary)) return FAULT_REFERENCE_DEAD;
    if (primary.range <= IDLE_RANGE || reference.range <= IDLE_RANGE) return UNCLEAR;
    // Differences of samples are compared, as rumble is nearly the same at two working microphones.
    const a = primary.samples;
    const b = reference.samples;
    let powerA: f32 = 0;
    let powerB: f32 = 0;
    let cross: f32 = 0;
    for (let i = 1; i < hop; i += COMPARISON_STRIDE) {
      const stepA = a[i] - a[i - 1];
      const stepB = b[i] - b[i - 1];
      powerA += stepA * stepA;
      powerB += stepB * stepB;
      cross += stepA * stepB;
    }
    const count = hop * (1 / COMPARISON_STRIDE);
    const weaker = Math.min(powerA, powerB);
    const allowed = COPY_RESIDUE * weaker + ROUNDING_POWER * count;
    if (powerA * powerB - cross * cross > allowed * Math.max(powerA, powerB)) return HEALTHY;
    return weaker > TELLING_POWER * count ? FAULT_REFERENCE_COPY : UNCLEAR;
  }
}
