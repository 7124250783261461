// The network's layers. Weights are 8-bit, with a scale for each output; sums are exact 32-bit integers,
// which is as quick as float on a core with an FPU and far quicker on one without.
import { sigmoid } from "../dsp/math.ts";
import { type f32, type i32, toInt } from "../intrinsics.ts";
import { ONE } from "../detect/auto/layout.ts";

/** Outputs are summed this many at a time, so that each input is loaded once for all of them. */
export const BLOCK = 8;

/** outputs = scales · (weights × inputs) + biases. Weights lie block by block, then input by input. */
export class Linear {
  readonly outputs: Float32Array;
  private readonly weights: Int8Array;
  private readonly scales: Float32Array;
  private readonly biases: Float32Array;
  private readonly inputCount: i32;
  private readonly outputCount: i32;

  /** `outputCount` is a multiple of BLOCK. */
  constructor(
    weights: Int8Array,
    scales: Float32Array,
    biases: Float32Array,
    inputCount: i32,
    outputCount: i32,
  ) {
    this.outputs = new Float32Array(outputCount);
    this.weights = weights;
    this.scales = scales;
    this.biases = biases;
    this.inputCount = inputCount;
    this.outputCount = outputCount;
  }

  /** Inputs from `used` on count as 0. */
  apply(inputs: Int16Array, used: i32): void {
    const weights = this.weights;
    const outputs = this.outputs;
    const scales = this.scales;
    const biases = this.biases;
    for (let row = 0; row < this.outputCount; row += BLOCK) {
      const base = row * this.inputCount;
      let sum0 = 0;
      let sum1 = 0;
      let sum2 = 0;
      let sum3 = 0;
      let sum4 = 0;
      let sum5 = 0;
      let sum6 = 0;
      let sum7 = 0;
      for (let i = 0; i < used; i++) {
        const x = inputs[i];
        if (x === 0) continue;
        sum0 += x * weights[base + BLOCK * i];
        sum1 += x * weights[base + BLOCK * i + 1];
        sum2 += x * weights[base + BLOCK * i + 2];
        sum3 += x * weights[base + BLOCK * i + 3];
        sum4 += x * weights[base + BLOCK * i + 4];
        sum5 += x * weights[base + BLOCK * i + 5];
        sum6 += x * weights[base + BLOCK * i + 6];
        sum7 += x * weights[base + BLOCK * i + 7];
      }
      outputs[row] = sum0;
      outputs[row + 1] = sum1;
      outputs[row + 2] = sum2;
      outputs[row + 3] = sum3;
      outputs[row + 4] = sum4;
      outputs[row + 5] = sum5;
      outputs[row + 6] = sum6;
      outputs[row + 7] = sum7;
    }
    for (let row = 0; row < this.outputCount; row++) outputs[row] = scales[row] * outputs[row] + biases[row];
  }
}

const TABLE_STEPS = 128;
const TABLE_STEPS_PER_UNIT = 12;

/** The logistic function by linear interpolation, to 1e-4 and with no division. */
export class SigmoidTable {
  /** sigmoid(x) − ½ from 0 up. */
  private readonly halves = new Float32Array(TABLE_STEPS + 2);

  constructor() {
    for (let i = 0; i < TABLE_STEPS + 2; i++) this.halves[i] = sigmoid(i / TABLE_STEPS_PER_UNIT) - 0.5;
  }

  /** Replaces each of `values[from…to)` with its sigmoid. */
  apply(values: Float32Array, from: i32, to: i32): void {
    const halves = this.halves;
    for (let i = from; i < to; i++) {
      const x = values[i];
      const position = Math.min(Math.abs(x) * TABLE_STEPS_PER_UNIT, TABLE_STEPS);
      const step = toInt(position);
      const half: f32 = halves[step] + (position - step) * (halves[step + 1] - halves[step]);
      values[i] = x < 0 ? 0.5 - half : 0.5 + half;
    }
  }
}

/** A gated recurrent unit as PyTorch defines it. Both linear layers give the reset, update and new gates, in that order. */
export class Gru {
  /** In units of 1/ONE. */
  readonly outputs: Int16Array;
  /** Kept unrounded, as a slowly changing unit moves by less than 1/ONE in a step. */
  private readonly state: Float32Array;
  private readonly size: i32;

  constructor(size: i32) {
    this.size = size;
    this.outputs = new Int16Array(size);
    this.state = new Float32Array(size);
  }

  forget(): void {
    this.state.fill(0, 0, this.size);
    this.outputs.fill(0, 0, this.size);
  }

  /** `fromInput` has been applied to this step's inputs. */
  step(fromInput: Linear, fromState: Linear, sigmoids: SigmoidTable): void {
    const size = this.size;
    const state = this.state;
    const gates = fromInput.outputs;
    const recurrent = fromState.outputs;
    fromState.apply(this.outputs, size);
    for (let i = 0; i < 2 * size; i++) gates[i] += recurrent[i];
    sigmoids.apply(gates, 0, 2 * size);
    // tanh(x) = 2 · sigmoid(2x) − 1
    for (let i = 0; i < size; i++)
      gates[2 * size + i] = 2 * (gates[2 * size + i] + gates[i] * recurrent[2 * size + i]);
    sigmoids.apply(gates, 2 * size, 3 * size);
    for (let i = 0; i < size; i++) {
      const candidate = 2 * gates[2 * size + i] - 1;
      state[i] = candidate + gates[size + i] * (state[i] - candidate);
      this.outputs[i] = toInt(ONE * state[i]);
    }
  }
}
