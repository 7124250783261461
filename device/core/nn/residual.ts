// A causal network of residual blocks, in exact integers. Each block filters every channel over the last few steps,
// widens the result through a rectifier, narrows it again and adds it to the channels.
import { clampInt } from "../dsp/math.ts";
import { type i32, multiplyQ16 } from "../intrinsics.ts";
import { BLOCK, sumBlock } from "./network.ts";

/** Inputs, activations and outputs have this value for 1. */
export const RESIDUAL_ONE = 256;
/** A filter's taps have this many bits after the point. */
export const TAP_BITS = 10;
const LARGEST = 32767;

// A model's shape.
const INPUTS = 0;
const CHANNELS = 1;
const UNITS = 2;
const TAPS = 3;
const DEPTH = 4;
const OUTPUTS = 5;

/** The weights outgrow a flash cache, so a pass takes several steps through each few rows before it reads the next. */
export class ResidualNetwork {
  /** Step after step: the inputs, for the caller to set; the last hidden layer; and the outputs. */
  readonly inputs: Int16Array;
  readonly channels: Int16Array;
  readonly outputs: Int16Array;
  readonly channelCount: i32;
  private readonly shape: Int16Array;
  private readonly weights: Int8Array;
  private readonly scales: Int16Array;
  private readonly biases: Int16Array;
  private readonly taps: Int16Array;
  /** What each filter heard before this pass, oldest first. */
  private readonly past: Int16Array;
  private readonly line: Int16Array;
  private readonly narrow: Int16Array;
  private readonly wide: Int16Array;
  private readonly sums = new Int32Array(BLOCK);
  private steps: i32 = 0;
  private block: i32 = 0;
  private weightAt: i32 = 0;
  private rowAt: i32 = 0;

  /** Weights, scales and biases lie as a `Network`'s do. Taps lie block by block, then channel by channel, oldest first. */
  constructor(
    shape: Int16Array,
    weights: Int8Array,
    scales: Int16Array,
    biases: Int16Array,
    taps: Int16Array,
    mostSteps: i32,
  ) {
    this.shape = shape;
    this.weights = weights;
    this.scales = scales;
    this.biases = biases;
    this.taps = taps;
    this.channelCount = shape[CHANNELS];
    this.inputs = new Int16Array(mostSteps * shape[INPUTS]);
    this.channels = new Int16Array(mostSteps * shape[CHANNELS]);
    this.outputs = new Int16Array(mostSteps * shape[OUTPUTS]);
    this.past = new Int16Array(shape[DEPTH] * shape[CHANNELS] * (shape[TAPS] - 1));
    this.line = new Int16Array(shape[TAPS] - 1 + mostSteps);
    this.narrow = new Int16Array(mostSteps * shape[CHANNELS]);
    this.wide = new Int16Array(mostSteps * shape[UNITS]);
  }

  forget(): void {
    this.past.fill(0, 0, this.shape[DEPTH] * this.channelCount * (this.shape[TAPS] - 1));
  }

  /** How the steps are divided among passes changes nothing. */
  pass(steps: i32): void {
    this.begin(steps);
    this.finish();
  }

  /** A pass in parts, between which `channels` is the layer reached. */
  begin(steps: i32): void {
    this.steps = steps;
    this.weightAt = 0;
    this.rowAt = 0;
    this.block = 0;
    this.layer(this.inputs, this.shape[INPUTS], this.channels, this.channelCount, -LARGEST);
  }

  runTo(blocks: i32): void {
    const count = this.channelCount;
    const units: i32 = this.shape[UNITS];
    const channels = this.channels;
    const narrow = this.narrow;
    const values = this.steps * count;
    for (; this.block < blocks; this.block++) {
      this.filter(this.block);
      this.layer(narrow, count, this.wide, units, 0);
      this.layer(this.wide, units, narrow, count, -LARGEST);
      for (let i = 0; i < values; i++) channels[i] = clampInt(channels[i] + narrow[i], -LARGEST, LARGEST);
    }
  }

  finish(): void {
    this.runTo(this.shape[DEPTH]);
    this.layer(this.channels, this.channelCount, this.outputs, this.shape[OUTPUTS], -LARGEST);
  }

  private layer(from: Int16Array, columns: i32, to: Int16Array, rows: i32, least: i32): void {
    const sums = this.sums;
    const scales = this.scales;
    const biases = this.biases;
    for (let row = 0; row < rows; row += BLOCK) {
      const rowAt = this.rowAt + row;
      for (let step = 0; step < this.steps; step++) {
        sumBlock(from, step * columns, columns, this.weights, this.weightAt + row * columns, sums, 0);
        const at = step * rows + row;
        for (let i = 0; i < BLOCK; i++) {
          // Rounding down would shift every unit one way, and the later layers would add that up.
          const scaled = (multiplyQ16(2 * sums[i], scales[rowAt + i]) + 1) >> 1;
          to[at + i] = clampInt(scaled + biases[rowAt + i], least, LARGEST);
        }
      }
    }
    this.weightAt += rows * columns;
    this.rowAt += rows;
  }

  private filter(block: i32): void {
    const count = this.channelCount;
    const kept = this.shape[TAPS] - 1;
    const steps = this.steps;
    const line = this.line;
    const past = this.past;
    const taps = this.taps;
    for (let channel = 0; channel < count; channel++) {
      const pastAt = (block * count + channel) * kept;
      const tapAt = (block * count + channel) * (kept + 1);
      for (let i = 0; i < kept; i++) line[i] = past[pastAt + i];
      for (let step = 0; step < steps; step++) {
        line[kept + step] = this.channels[step * count + channel];
        let sum = 1 << (TAP_BITS - 1);
        for (let i = 0; i <= kept; i++) sum += taps[tapAt + i] * line[step + i];
        this.narrow[step * count + channel] = clampInt(sum >> TAP_BITS, -LARGEST, LARGEST);
      }
      for (let i = 0; i < kept; i++) past[pastAt + i] = line[steps + i];
    }
  }
}
