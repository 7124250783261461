// The phone network as a stage. Asleep, it only notes its inputs, so that once woken it can start before the onset.
import { type i32, quotient } from "../../intrinsics.ts";
import { RESIDUAL_ONE, ResidualNetwork } from "../../nn/residual.ts";
import type { Signals } from "../../signals.ts";
import { PHONE_INPUTS, PhoneInputs } from "./inputs.ts";
import { PHONE_OUTPUTS } from "./list.ts";
import { scoreStep } from "./scores.ts";
import { PHONES_BIASES, PHONES_SCALES, PHONES_SHAPE, PHONES_TAPS, PHONES_WEIGHTS } from "./weights.ts";

export const PHONE_STEP_FRAMES = 4;
/** A phone shows in some step from two after its first to this many after its last, and mostly late. */
export const PHONE_DELAY_STEPS = 4;
/** A pass over the weights takes this many steps. */
export const PASS_STEPS = 3;
/** How many steps it can go back when it wakes. */
export const KEPT_STEPS = 24;
/** An input of this size is 1 to the network. */
export const PHONE_INPUT_ONE = 16;
/** While it catches up, passes lie this far apart, so that a block of audio seldom pays for two. */
const PASS_GAP_FRAMES = 6;
/** After so many blocks, noise and the room are mostly gone, and what English does not tell apart is still there. */
export const MIDDLE_BLOCKS = 4;

export class Phones {
  awake = false;
  /** Of the last pass, by step and then by output. */
  readonly scores = new Int16Array(PASS_STEPS * PHONE_OUTPUTS);
  /** The middle layer of the same steps, if that is wanted. */
  readonly middle: Int16Array | null;
  readonly network = new ResidualNetwork(
    PHONES_SHAPE,
    PHONES_WEIGHTS,
    PHONES_SCALES,
    PHONES_BIASES,
    PHONES_TAPS,
    PASS_STEPS,
  );
  /** Steps that have been heard and not yet scored. */
  waiting: i32 = 0;
  private readonly inputs = new PhoneInputs();
  private readonly ring = new Int8Array(KEPT_STEPS * PHONE_INPUTS);
  /** The slot that is written next, and how many before it hold steps of this run. */
  private slot: i32 = 0;
  private kept: i32 = 0;
  /** Frames since the newest step ended, and since the last pass. */
  private phase: i32 = 0;
  private idleFrames: i32 = PASS_GAP_FRAMES;
  private passed: i32 = 0;
  private readonly wantsScores: boolean;

  constructor(wantsScores: boolean, wantsMiddle: boolean) {
    this.wantsScores = wantsScores;
    this.middle = wantsMiddle ? new Int16Array(PASS_STEPS * this.network.channelCount) : null;
  }

  /** Takes every frame, held ones too. In a step that is not due, the bands are still those of the same background. */
  push(signals: Signals): void {
    if (signals.opening && !signals.held) {
      this.sleep();
      this.kept = 0;
      this.phase = 0;
    }
    this.idleFrames = Math.min(this.idleFrames + 1, PASS_GAP_FRAMES);
    this.phase++;
    if ((this.phase & 1) === 1) return;
    const half = (this.phase >> 1) - 1;
    if (signals.held || signals.bandPowers === null) this.inputs.fade(half);
    else this.inputs.hear(signals.bandPowers, half);
    if (this.phase < PHONE_STEP_FRAMES) return;
    this.phase = 0;
    this.endStep();
  }

  /** Takes half of a step that is not the stream's. */
  hear(powers: Float32Array, half: i32): void {
    this.inputs.hear(powers, half);
    if (half === 1) this.endStep();
  }

  private endStep(): void {
    this.inputs.write(this.ring, this.slot * PHONE_INPUTS);
    this.slot = (this.slot + 1) % KEPT_STEPS;
    this.kept = Math.min(this.kept + 1, KEPT_STEPS);
    if (this.awake) this.waiting = Math.min(this.waiting + 1, KEPT_STEPS);
  }

  /** Starts afresh from so many frames ago, or as near to that as it can. If it is awake, nothing changes. */
  wake(backFrames: i32): void {
    if (this.awake) return;
    this.rewind(quotient(Math.max(backFrames - this.phase, 0) + PHONE_STEP_FRAMES - 1, PHONE_STEP_FRAMES));
  }

  rewind(steps: i32): void {
    this.awake = true;
    this.network.forget();
    this.waiting = Math.min(steps, this.kept);
  }

  /** It has heard nothing. */
  forget(): void {
    this.sleep();
    this.inputs.forget();
    this.kept = 0;
  }

  sleep(): void {
    this.awake = false;
    this.waiting = 0;
  }

  /** Makes a pass if it is time for one, or if in a `hurry` any step waits. Returns the number of its steps. */
  run(hurry: boolean): i32 {
    const steps = Math.min(this.waiting, PASS_STEPS);
    if (steps === 0 || (!hurry && (steps < PASS_STEPS || this.idleFrames < PASS_GAP_FRAMES))) return 0;
    const network = this.network;
    this.runToMiddle();
    if (this.wantsScores) {
      network.finish();
      for (let step = 0; step < steps; step++) scoreStep(network.outputs, this.scores, step * PHONE_OUTPUTS);
    }
    this.idleFrames = 0;
    return steps;
  }

  /** The first part of a pass. */
  runToMiddle(): void {
    const network = this.network;
    const middle = this.middle;
    const steps = Math.min(this.waiting, PASS_STEPS);
    for (let step = 0; step < steps; step++) {
      const from = ((this.slot + KEPT_STEPS - this.waiting + step) % KEPT_STEPS) * PHONE_INPUTS;
      for (let i = 0; i < PHONE_INPUTS; i++)
        network.inputs[step * PHONE_INPUTS + i] =
          this.ring[from + i] * quotient(RESIDUAL_ONE, PHONE_INPUT_ONE);
    }
    network.begin(steps);
    network.runTo(MIDDLE_BLOCKS);
    if (middle !== null)
      for (let i = 0; i < steps * network.channelCount; i++) middle[i] = network.channels[i];
    this.waiting -= steps;
    this.passed = steps;
  }

  /** How many frames ago a step of the last pass ended: 0 if with the newest frame. */
  ageOf(step: i32): i32 {
    return this.phase + PHONE_STEP_FRAMES * (this.waiting + this.passed - 1 - step);
  }
}
