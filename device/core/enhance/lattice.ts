// The RLS lattice-ladder filter of Martínez et al., "A robust begin-end point detector for highly noisy
// conditions", section 2.
//
// Departures:
// - The recursion takes a priori errors and feeds them back into the coefficients (the "direct update" of
//   the paper's section 3), where section 2 has a posteriori errors. Both solve the same least-squares
//   problem, but this form corrects its own rounding errors, which float32 needs.
// - Each sample has a weight. The caller scales frames to about unit power with it, so one starting energy
//   suits every input level, where the paper's 5·10⁸ suits one.
// - The lattice only learns. `updateTaps` gives the equivalent transversal filter, which goes on cancelling
//   while the lattice rests, at a tenth of the cost.
import type { f32, i32 } from "../intrinsics.ts";

/** The paper's ε, in weighted samples: small enough to lock within a frame or two. */
export const INITIAL_ENERGY = 1;
/** A Newton step leaves the square of this as its relative error, at most. */
const NEWTON_REACH = 0.004;

// A stage's state lies together, so that the inner loop needs one pointer.
const FORWARD_REFLECTION = 0;
const BACKWARD_REFLECTION = 1;
const LADDER = 2;
const FORWARD_ENERGY = 3;
const BACKWARD_ENERGY = 4;
const LAST_BACKWARD_ERROR = 5;
const LAST_CONVERSION = 6;
const LAST_BACKWARD_GAIN = 7;
const LAST_INVERSE_PRODUCT = 8;
const STAGE_SIZE = 9;

export class Lattice {
  /** The transversal filter as of the last `updateTaps`: tap k weighs the input k samples ago. */
  readonly taps: Float32Array;
  private readonly stages: i32;
  private readonly state: Float32Array;
  private readonly forwardPredictor: Float32Array;
  private readonly backwardPredictor: Float32Array;

  constructor(stages: i32) {
    this.stages = stages;
    this.taps = new Float32Array(stages);
    this.state = new Float32Array(stages * STAGE_SIZE);
    this.forwardPredictor = new Float32Array(stages + 1);
    this.backwardPredictor = new Float32Array(stages + 1);
    for (let at = 0; at < stages * STAGE_SIZE; at += STAGE_SIZE) {
      this.state[at + FORWARD_ENERGY] = INITIAL_ENERGY;
      this.state[at + BACKWARD_ENERGY] = INITIAL_ENERGY;
    }
  }

  /** Takes in one sample and returns its a priori error. The input must excite every stage. */
  learn(input: f32, desired: f32, weight: f32, forgetting: f32): f32 {
    const state = this.state;
    const end = this.stages * STAGE_SIZE;
    let forward = input;
    let backward = input;
    let error = desired;
    // The conversion factor γ, times the sample's weight.
    let conversion = weight;
    for (let at = 0; at < end; at += STAGE_SIZE) {
      const lastBackward = state[at + LAST_BACKWARD_ERROR];
      const weightedForward = state[at + LAST_CONVERSION] * forward;
      const weightedBackward = conversion * backward;
      const forwardEnergy = forgetting * state[at + FORWARD_ENERGY] + weightedForward * forward;
      const agedBackwardEnergy = forgetting * state[at + BACKWARD_ENERGY];
      const backwardEnergy = agedBackwardEnergy + weightedBackward * backward;
      // One reciprocal serves both energies. They change little in a sample, so one step of Newton's method
      // from the last reciprocal nearly always does for the division.
      const product = forwardEnergy * backwardEnergy;
      const lastInverse = state[at + LAST_INVERSE_PRODUCT];
      const miss = 1 - product * lastInverse;
      const inverseProduct = Math.abs(miss) < NEWTON_REACH ? lastInverse + lastInverse * miss : 1 / product;
      const inverseBackwardEnergy = inverseProduct * forwardEnergy;
      const backwardGain = weightedBackward * inverseBackwardEnergy;

      const nextForward = forward - state[at + FORWARD_REFLECTION] * lastBackward;
      const nextBackward = lastBackward - state[at + BACKWARD_REFLECTION] * forward;
      error -= state[at + LADDER] * backward;
      state[at + FORWARD_REFLECTION] += state[at + LAST_BACKWARD_GAIN] * nextForward;
      state[at + BACKWARD_REFLECTION] += weightedForward * inverseProduct * backwardEnergy * nextBackward;
      state[at + LADDER] += backwardGain * error;

      state[at + FORWARD_ENERGY] = forwardEnergy;
      state[at + BACKWARD_ENERGY] = backwardEnergy;
      state[at + LAST_BACKWARD_ERROR] = backward;
      state[at + LAST_CONVERSION] = conversion;
      state[at + LAST_INVERSE_PRODUCT] = inverseProduct;
      state[at + LAST_BACKWARD_GAIN] = backwardGain;
      // As a ratio of energies γ stays positive; as the textbook's difference, rounding can take it below zero.
      conversion *= agedBackwardEnergy * inverseBackwardEnergy;
      forward = nextForward;
      backward = nextBackward;
    }
    return error;
  }

  /** Passes one sample without learning. After a gap, `stages` of these refill the delays. */
  skip(input: f32): void {
    const state = this.state;
    const end = this.stages * STAGE_SIZE;
    let forward = input;
    let backward = input;
    for (let at = 0; at < end; at += STAGE_SIZE) {
      const lastBackward = state[at + LAST_BACKWARD_ERROR];
      state[at + LAST_BACKWARD_ERROR] = backward;
      backward = lastBackward - state[at + BACKWARD_REFLECTION] * forward;
      forward -= state[at + FORWARD_REFLECTION] * lastBackward;
      state[at + LAST_CONVERSION] = 0;
      state[at + LAST_BACKWARD_GAIN] = 0;
    }
  }

  /** Levinson's recursion gives each stage's backward predictor; the ladder sums them into `taps`. */
  updateTaps(): void {
    const taps = this.taps;
    const forward = this.forwardPredictor;
    const backward = this.backwardPredictor;
    forward[0] = 1;
    backward[0] = 1;
    for (let order = 0; order < this.stages; order++) {
      const forwardReflection = this.state[order * STAGE_SIZE + FORWARD_REFLECTION];
      const backwardReflection = this.state[order * STAGE_SIZE + BACKWARD_REFLECTION];
      const ladder = this.state[order * STAGE_SIZE + LADDER];
      taps[order] = 0;
      forward[order + 1] = 0;
      for (let k = order; k >= 0; k--) {
        const delayed = backward[k];
        taps[k] += ladder * delayed;
        backward[k + 1] = delayed - backwardReflection * forward[k + 1];
        forward[k + 1] -= forwardReflection * delayed;
      }
      backward[0] = -backwardReflection;
    }
  }
}
