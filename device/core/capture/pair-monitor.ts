import { PI } from "../dsp/math.ts";
import { FAULT_PRIMARY_DEAD, FAULT_REFERENCE_COPY, FAULT_REFERENCE_DEAD } from "../events.ts";
import { FRAMES_PER_SECOND } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Channel } from "./channel.ts";
import { Hearing } from "./hearing.ts";
import { StaggerWatch } from "./stagger-watch.ts";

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
/** Wind and handling, which reach one microphone alone, are centred under this, and a voice over it. */
const RUMBLE_HZ = 200;

const FAULTY_FRAMES_TO_REPORT = 30;
const HEALTHY_FRAMES_TO_RECOVER = 20;

/** Decides which of two microphones to listen to, and whether the other adds anything. */
export class PairMonitor {
  /** Both work and differ. It starts false, so that a mono recording saved as stereo is treated as mono throughout. */
  paired = false;
  /** The reference stands in for the primary. */
  primaryDead = false;
  private readonly primaryHearing = new Hearing();
  private readonly referenceHearing = new Hearing();
  private readonly stagger = new StaggerWatch();
  /** The mean squares of each channel's steps from sample to sample, and the mean of their products. */
  private primaryPower: f32 = 0;
  private referencePower: f32 = 0;
  private cross: f32 = 0;
  private finding: i32 = HEALTHY;
  /** For how long `finding` has held. It starts as if long healthy, so that a good pair is taken at once. */
  private findingFrames: i32 = HEALTHY_FRAMES_TO_RECOVER;

  /** Returns the FAULT bits that hold now. */
  check(frame: Int16Array, primary: Channel, reference: Channel, hop: i32): i32 {
    this.measure(primary, reference, hop);
    this.primaryHearing.judge(this.referenceHearing);
    this.referenceHearing.judge(this.primaryHearing);
    this.stagger.push(frame, hop);
    const finding = this.examine(primary, reference);
    if (finding === UNCLEAR) return 0;
    if (finding !== this.finding) this.findingFrames = 0;
    this.finding = finding;
    const audible = Math.max(primary.range, reference.range) >= AUDIBLE_RANGE;
    if (audible && this.findingFrames < FAULTY_FRAMES_TO_REPORT) this.findingFrames++;
    if (finding === HEALTHY && this.findingFrames < HEALTHY_FRAMES_TO_RECOVER) return 0;
    this.paired = finding === HEALTHY;
    this.primaryDead = finding === FAULT_PRIMARY_DEAD;
    const suspect = this.primaryDead ? this.primaryHearing : this.referenceHearing;
    if (suspect.deaf && !suspect.proven) return 0;
    return this.findingFrames === FAULTY_FRAMES_TO_REPORT ? finding : 0;
  }

  private isDead(channel: Channel, other: Channel): boolean {
    if (channel.range === 0) return other.range >= (this.paired ? AUDIBLE_RANGE : 1);
    return channel.range <= IDLE_RANGE && other.range >= LOUD_RANGE;
  }

  private examine(primary: Channel, reference: Channel): i32 {
    if (this.isDead(primary, reference)) return FAULT_PRIMARY_DEAD;
    if (this.isDead(reference, primary)) return FAULT_REFERENCE_DEAD;
    if (this.primaryHearing.deaf) return FAULT_PRIMARY_DEAD;
    if (this.referenceHearing.deaf) return FAULT_REFERENCE_DEAD;
    if (primary.range <= IDLE_RANGE || reference.range <= IDLE_RANGE) return UNCLEAR;
    if (this.stagger.mono) return FAULT_REFERENCE_COPY;
    const weaker = Math.min(this.primaryPower, this.referencePower);
    const stronger = Math.max(this.primaryPower, this.referencePower);
    const allowed = COPY_RESIDUE * weaker + ROUNDING_POWER;
    const differ = weaker * stronger - this.cross * this.cross > allowed * stronger;
    if (differ && !this.stagger.repeated) return HEALTHY;
    return weaker > TELLING_POWER ? FAULT_REFERENCE_COPY : UNCLEAR;
  }

  /** Steps are compared, as rumble is nearly the same at two working microphones. */
  private measure(primary: Channel, reference: Channel, hop: i32): void {
    const a = primary.samples;
    const b = reference.samples;
    let wholeA: f32 = 0;
    let wholeB: f32 = 0;
    let powerA: f32 = 0;
    let powerB: f32 = 0;
    let cross: f32 = 0;
    for (let i = 1; i < hop; i += COMPARISON_STRIDE) {
      const stepA = a[i] - a[i - 1];
      const stepB = b[i] - b[i - 1];
      wholeA += a[i] * a[i];
      wholeB += b[i] * b[i];
      powerA += stepA * stepA;
      powerB += stepB * stepB;
      cross += stepA * stepB;
    }
    const perStep = 1 / (hop * (1 / COMPARISON_STRIDE));
    this.primaryPower = powerA * perStep;
    this.referencePower = powerB * perStep;
    this.cross = cross * perStep;
    const rumbleRadians = (2 * PI * RUMBLE_HZ) / (hop * FRAMES_PER_SECOND);
    const rumbleShare = rumbleRadians * rumbleRadians;
    this.primaryHearing.measure(primary.range, this.primaryPower, powerA < rumbleShare * wholeA);
    this.referenceHearing.measure(reference.range, this.referencePower, powerB < rumbleShare * wholeB);
  }
}
