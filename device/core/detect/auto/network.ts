import { clamp } from "../../dsp/math.ts";
import { type i32, toInt } from "../../intrinsics.ts";
import { BLOCK, Gru, Linear, SigmoidTable } from "../../nn/layers.ts";
import { FEATURE_COUNT, ONE } from "./layout.ts";
import {
  DENSE,
  FIRST,
  SECOND,
  DENSE_BIASES,
  DENSE_SCALES,
  DENSE_WEIGHTS,
  FIRST_INPUT_BIASES,
  FIRST_INPUT_SCALES,
  FIRST_INPUT_WEIGHTS,
  FIRST_STATE_BIASES,
  FIRST_STATE_SCALES,
  FIRST_STATE_WEIGHTS,
  HEAD_BIASES,
  HEAD_SCALES,
  HEAD_WEIGHTS,
  SECOND_INPUT_BIASES,
  SECOND_INPUT_SCALES,
  SECOND_INPUT_WEIGHTS,
  SECOND_STATE_BIASES,
  SECOND_STATE_SCALES,
  SECOND_STATE_WEIGHTS,
} from "./weights.ts";

const FIRST_GATES = 3 * FIRST;
const SECOND_GATES = 3 * SECOND;
/** The rectifier's ceiling, which keeps its outputs within 16 bits. */
const MAX_ACTIVATION = 31;

/** Features → a rectified dense layer → two recurrent layers → logits. */
export class Network {
  /** Its outputs are the logits: that the step's first frame is speech, that its second is, and that an utterance is sure. */
  readonly head = new Linear(HEAD_WEIGHTS, HEAD_SCALES, HEAD_BIASES, SECOND, BLOCK);
  private readonly dense = new Linear(DENSE_WEIGHTS, DENSE_SCALES, DENSE_BIASES, FEATURE_COUNT, DENSE);
  private readonly rectified = new Int16Array(DENSE);
  private readonly firstInput = new Linear(
    FIRST_INPUT_WEIGHTS,
    FIRST_INPUT_SCALES,
    FIRST_INPUT_BIASES,
    DENSE,
    FIRST_GATES,
  );
  private readonly firstState = new Linear(
    FIRST_STATE_WEIGHTS,
    FIRST_STATE_SCALES,
    FIRST_STATE_BIASES,
    FIRST,
    FIRST_GATES,
  );
  private readonly first = new Gru(FIRST);
  private readonly secondInput = new Linear(
    SECOND_INPUT_WEIGHTS,
    SECOND_INPUT_SCALES,
    SECOND_INPUT_BIASES,
    FIRST,
    SECOND_GATES,
  );
  private readonly secondState = new Linear(
    SECOND_STATE_WEIGHTS,
    SECOND_STATE_SCALES,
    SECOND_STATE_BIASES,
    SECOND,
    SECOND_GATES,
  );
  private readonly second = new Gru(SECOND);
  private readonly sigmoids = new SigmoidTable();

  forget(): void {
    this.first.forget();
    this.second.forget();
  }

  /** Features from `used` on count as 0. */
  step(features: Int16Array, used: i32): void {
    this.dense.apply(features, used);
    for (let i = 0; i < DENSE; i++)
      this.rectified[i] = toInt(ONE * clamp(this.dense.outputs[i], 0, MAX_ACTIVATION));
    this.firstInput.apply(this.rectified, DENSE);
    this.first.step(this.firstInput, this.firstState, this.sigmoids);
    this.secondInput.apply(this.first.outputs, FIRST);
    this.second.step(this.secondInput, this.secondState, this.sigmoids);
    this.head.apply(this.second.outputs, SECOND);
  }
}
