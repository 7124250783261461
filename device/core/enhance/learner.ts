// How Martínez et al.'s lattice is fed.
//
// Departures:
// - It learns above 200 Hz, so that rumble, hum and a start-up pop take none of its few taps.
// - A frame that is louder than usual is weighted down to the usual power: a knock, or a word that slips past the
//   talker gate, counts for no more than any other frame.
// - Once locked it learns one frame in six, as a frame of it costs three times what all the rest does.
import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { Lattice } from "./lattice.ts";
import { SILENT_POWER } from "./octave-meter.ts";
import type { TappedLine } from "./tapped-line.ts";

/** The high-pass starts anew for each frame that is learnt, and settles within this many samples. */
export const RUN_IN_SAMPLES = 12;
const HIGH_PASS_POLE = 0.8;
/** Frames of background from one that is learnt to the next. While locking, every second one is. */
const LOCKED_STRIDE = 6;
/** The usual power is the mean over about fifty learnt frames. */
const POWER_RATE = 0.02;
/** Caps a frame's weight, so that a well-cancelled past does not outweigh a changed present for long. */
const LEAST_RESIDUAL = 0.1;
/** Times a uniform 32-bit integer, white noise at −40 dB. It keeps every stage excited, even by a pure tone. */
const DITHER = 8e-12;

export class Learner {
  readonly lattice: Lattice;
  private usualPower: f32 = 0;
  private restedFrames: i32 = 0;
  private random: i32 = 1;

  constructor(stages: i32) {
    this.lattice = new Lattice(stages);
  }

  /** Takes a frame of background, and says whether it is one to learn. */
  isDue(locking: boolean): boolean {
    this.restedFrames += 1;
    if (this.restedFrames < (locking ? 2 : LOCKED_STRIDE)) return false;
    this.restedFrames = 0;
    return true;
  }

  /**
   * The primary's frame starts at index `primaryAt`, after at least the run-in. The reference's past is the run-in
   * and the lattice's delays.
   */
  learn(
    primary: Float32Array,
    primaryAt: i32,
    reference: TappedLine,
    residualPower: f32,
    forgetting: f32,
  ): void {
    const input = reference.samples;
    const referencePower = highPassedPower(input, reference.past + NARROW_HOP);
    const power = residualPower + LEAST_RESIDUAL * referencePower;
    // A sound far louder than the present one must not go on weighing it down.
    this.usualPower = Math.min(this.usualPower + POWER_RATE * (power - this.usualPower), power / POWER_RATE);
    const weight = 1 / Math.max(power, this.usualPower);
    const dither = DITHER * Math.sqrt(referencePower);

    let desired: f32 = 0;
    for (let i = primaryAt - RUN_IN_SAMPLES + 1; i < primaryAt; i++) desired = highPass(desired, primary, i);
    let high: f32 = 0;
    for (let i = 1; i < reference.past; i++) {
      high = highPass(high, input, i);
      if (i >= RUN_IN_SAMPLES) this.lattice.skip(high);
    }
    let random = this.random;
    for (let i = 0; i < NARROW_HOP; i++) {
      // Marsaglia's xorshift.
      random ^= random << 13;
      random ^= random >> 17;
      random ^= random << 5;
      high = highPass(high, input, reference.past + i);
      desired = highPass(desired, primary, primaryAt + i);
      this.lattice.learn(high + dither * random, desired, weight, forgetting);
    }
    this.random = random;
    this.lattice.updateTaps();
  }
}

function highPass(last: f32, samples: Float32Array, at: i32): f32 {
  return HIGH_PASS_POLE * last + (samples[at] - samples[at - 1]);
}

function highPassedPower(samples: Float32Array, count: i32): f32 {
  let high: f32 = 0;
  let sum: f32 = 0;
  for (let i = 1; i < count; i++) {
    high = highPass(high, samples, i);
    sum += high * high;
  }
  return sum / count + SILENT_POWER;
}
