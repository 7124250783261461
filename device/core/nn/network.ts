// Runs any network that a model's tables describe. All arithmetic is in integers, and exact.
import { clampInt, round, sigmoid } from "../dsp/math.ts";
import { type i32, multiplyQ16, tabulate } from "../intrinsics.ts";

/** Inputs, activations and outputs have this value for 1. */
export const ONE = 1024;

export const LAYER_LINEAR = 0;
export const LAYER_RECTIFIED = 1;
/** A gated recurrent unit with no reset gate. Its rows are the update gates, then the candidates. */
export const LAYER_RECURRENT = 2;

// A model's shape is its number of inputs, its number of layers, and then these for each layer.
const HEADER = 2;
const KIND = 0;
/** A layer reads this many of the values before its own, so it can reach back past the last layer. */
const READS = 1;
const UNITS = 2;
const LAYER_SIZE = 3;

/** Rows are summed this many at a time, so that each input is loaded once for all of them. */
export const BLOCK = 8;
const LARGEST_VALUE = 31 * ONE;
/** A recurrent unit that changes slowly moves by less than 1/ONE in a step, so its state has this many more bits. */
const STATE_BITS = 10;
const GATE_ONE = 32768;
/** The sigmoid is interpolated in steps of 1/16 up to 8. */
const STEP_BITS = 6;
const STEPS = 128;

function halfSigmoidAt(step: i32): i32 {
  return round(GATE_ONE * (sigmoid((step << STEP_BITS) / ONE) - 0.5));
}

const HALF_SIGMOID = tabulate(Int16Array, STEPS + 1, halfSigmoidAt);

/**
 * sigmoid(x) − ½, with GATE_ONE for 1.
 * @inline
 */
function halfSigmoid(x: i32): i32 {
  const size = Math.min(Math.abs(x), (STEPS << STEP_BITS) - 1);
  const step = size >> STEP_BITS;
  const slope = HALF_SIGMOID[step + 1] - HALF_SIGMOID[step];
  const half = HALF_SIGMOID[step] + ((slope * (size & ((1 << STEP_BITS) - 1))) >> STEP_BITS);
  return x < 0 ? -half : half;
}

/**
 * Sets a block of `sums` from `row` on. tools/subset/wasm/runtime.wat has a twin of this in vector instructions.
 * @simd
 * @unroll
 */
export function sumBlock(
  values: Int16Array,
  from: i32,
  columns: i32,
  weights: Int8Array,
  base: i32,
  sums: Int32Array,
  row: i32,
): void {
  let sum0 = 0;
  let sum1 = 0;
  let sum2 = 0;
  let sum3 = 0;
  let sum4 = 0;
  let sum5 = 0;
  let sum6 = 0;
  let sum7 = 0;
  for (let i = 0; i < columns; i++) {
    const x = values[from + i];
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
  sums[row] = sum0;
  sums[row + 1] = sum1;
  sums[row + 2] = sum2;
  sums[row + 3] = sum3;
  sums[row + 4] = sum4;
  sums[row + 5] = sum5;
  sums[row + 6] = sum6;
  sums[row + 7] = sum7;
}

export class Network {
  /** The inputs, for the caller to set, and then each layer's units in turn. */
  readonly values: Int16Array;
  /** Where the last layer's units are among them. */
  readonly outputAt: i32;
  private readonly shape: Int16Array;
  private readonly weights: Int8Array;
  private readonly scales: Int16Array;
  private readonly biases: Int16Array;
  private readonly states: Int32Array;
  private readonly stateCount: i32;
  private readonly sums: Int32Array;

  /** Weights lie layer by layer, block by block, then input by input. Each row has a scale, in 65,536ths, and a bias. */
  constructor(shape: Int16Array, weights: Int8Array, scales: Int16Array, biases: Int16Array) {
    let values: i32 = shape[0];
    let states = 0;
    let rows = 0;
    let units = 0;
    for (let at = HEADER; at < HEADER + LAYER_SIZE * shape[1]; at += LAYER_SIZE) {
      const recurrent = shape[at + KIND] === LAYER_RECURRENT;
      units = shape[at + UNITS];
      values += units;
      states += recurrent ? units : 0;
      rows = Math.max(rows, recurrent ? 2 * units : units);
    }
    this.shape = shape;
    this.weights = weights;
    this.scales = scales;
    this.biases = biases;
    this.outputAt = values - units;
    this.stateCount = states;
    this.values = new Int16Array(values);
    this.states = new Int32Array(states);
    this.sums = new Int32Array(rows);
  }

  forget(): void {
    this.states.fill(0, 0, this.stateCount);
    this.values.fill(0, this.shape[0], this.outputAt);
  }

  step(): void {
    const shape = this.shape;
    let valueAt: i32 = shape[0];
    let weightAt = 0;
    let rowAt = 0;
    let stateAt = 0;
    for (let at = HEADER; at < HEADER + LAYER_SIZE * shape[1]; at += LAYER_SIZE) {
      const kind = shape[at + KIND];
      const units = shape[at + UNITS];
      // A recurrent layer's last outputs follow its inputs, so one product takes both.
      const fedBack = kind === LAYER_RECURRENT ? units : 0;
      const columns = shape[at + READS] + fedBack;
      const rows = units + fedBack;
      const from = valueAt - shape[at + READS];
      for (let row = 0; row < rows; row += BLOCK)
        sumBlock(this.values, from, columns, this.weights, weightAt + row * columns, this.sums, row);
      this.scale(rowAt, rows);
      if (kind === LAYER_RECURRENT) this.recur(valueAt, stateAt, units);
      else this.limit(valueAt, units, kind === LAYER_RECTIFIED ? 0 : -LARGEST_VALUE);
      valueAt += units;
      weightAt += rows * columns;
      rowAt += rows;
      stateAt += fedBack;
    }
  }

  private scale(rowAt: i32, rows: i32): void {
    const sums = this.sums;
    const scales = this.scales;
    const biases = this.biases;
    for (let row = 0; row < rows; row++)
      sums[row] = multiplyQ16(sums[row], scales[rowAt + row]) + biases[rowAt + row];
  }

  private limit(valueAt: i32, units: i32, least: i32): void {
    for (let i = 0; i < units; i++) this.values[valueAt + i] = clampInt(this.sums[i], least, LARGEST_VALUE);
  }

  private recur(valueAt: i32, stateAt: i32, units: i32): void {
    const sums = this.sums;
    const states = this.states;
    for (let i = 0; i < units; i++) {
      const taken = (GATE_ONE >> 1) - halfSigmoid(sums[i]);
      // tanh(x) = 2 · (sigmoid(2x) − ½)
      const candidate = halfSigmoid(2 * sums[units + i]) << (STATE_BITS - 4);
      const state = states[stateAt + i] + multiplyQ16(2 * (candidate - states[stateAt + i]), taken);
      states[stateAt + i] = state;
      this.values[valueAt + i] = (state + (1 << (STATE_BITS - 1))) >> STATE_BITS;
    }
  }
}
