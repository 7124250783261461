import { PI } from "../dsp/math.ts";
import { FRAMES_PER_SECOND } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** Low enough to leave the phase of speech alone. Stages that rumble would upset filter it themselves. */
const DC_CUTOFF_HZ = 10;
/** Keeps the filter's decay, and its square, clear of denormal numbers. */
const DENORMAL_GUARD = 1e-6;
/** Some converters and codecs saturate a little short of full scale. */
const CLIP_LEVEL = 32600;

/** One microphone: takes its samples out of an interleaved frame, removes DC, and measures their spread. */
export class Channel {
  readonly samples: Float32Array;
  /** The largest raw sample of the frame less the smallest. */
  range: i32 = 0;
  clippedSamples: i32 = 0;
  private readonly hop: i32;
  private readonly pole: f32;
  private lastInput: i32 = 0;
  private lastOutput: f32 = 0;

  constructor(hop: i32) {
    this.hop = hop;
    this.samples = new Float32Array(hop);
    this.pole = 1 - (2 * PI * DC_CUTOFF_HZ) / (hop * FRAMES_PER_SECOND);
  }

  /** With `opening`, the first sample follows no other, so that an offset does not arrive as a step. */
  push(frame: Int16Array, offset: i32, stride: i32, opening: boolean): void {
    const samples = this.samples;
    const hop = this.hop;
    const pole = this.pole;
    let last = opening ? frame[offset] : this.lastInput;
    let output = (opening ? 0 : this.lastOutput) + DENORMAL_GUARD;
    let lowest = frame[offset];
    let highest = lowest;
    for (let i = 0; i < hop; i++) {
      const input = frame[offset + i * stride];
      if (input < lowest) lowest = input;
      if (input > highest) highest = input;
      output = pole * output + (input - last);
      last = input;
      samples[i] = output;
    }
    this.lastInput = last;
    this.lastOutput = output;
    this.range = highest - lowest;
    this.clippedSamples = 0;
    if (this.range === 0 || (highest < CLIP_LEVEL && lowest > -CLIP_LEVEL)) return;
    for (let i = 0; i < hop; i++) {
      if (Math.abs(frame[offset + i * stride]) >= CLIP_LEVEL) this.clippedSamples++;
    }
  }
}
