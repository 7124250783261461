import type { f32, i32 } from "../intrinsics.ts";

/** The floor is the minimum over the last one to two of these spans, which outlast a word. */
const SPAN_FRAMES = 75;
/** An envelope is still filling in its first frames, and would set the floor too low. */
const SETTLING_FRAMES = 4;
/** Over one span, steady noise stays within 12 dB and speech does not. */
const STEADY_RANGE = 16;
/** One steady span may be a sung note; two are a fan. */
const STEADY_SPANS = 2;
/** Unbroken talk has no true floor in it, so under an unsteady sound the floor climbs only 3 dB a span. */
const CREEP = 2;

/** The level of the steady noise under a power envelope. It falls at once and rises with care. */
export class FloorTracker {
  power: f32 = 0;
  private minimum: f32 = 0;
  private maximum: f32 = 0;
  private spanFrames: i32 = 0;
  private steadySpans: i32 = STEADY_SPANS;
  private settlingFrames: i32 = SETTLING_FRAMES;

  /** While `talkerNear`, even a steady sound is taken for a held note. */
  push(envelope: f32, talkerNear: boolean): void {
    if (this.settlingFrames > 0) {
      this.settlingFrames--;
      this.power = envelope;
      this.minimum = envelope;
    }
    this.power = Math.min(this.power, envelope);
    this.minimum = Math.min(this.minimum, envelope);
    this.maximum = Math.max(this.maximum, envelope);
    this.spanFrames++;
    if (this.spanFrames < SPAN_FRAMES) return;

    const steady = this.maximum < STEADY_RANGE * this.minimum && !talkerNear;
    this.steadySpans = steady ? Math.min(this.steadySpans + 1, STEADY_SPANS) : 0;
    const crept = Math.max(CREEP * this.power, this.minimum * (1 / STEADY_RANGE));
    this.power = this.steadySpans === STEADY_SPANS ? this.minimum : Math.min(this.minimum, crept);
    this.minimum = envelope;
    this.maximum = envelope;
    this.spanFrames = 0;
  }
}
