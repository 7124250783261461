// What is compared of 40 ms: the phone network's middle layer and the bands, projected on the directions in which
// words differ most and takes of one word least, in any room and noise; and F0, which tells tones apart.
import { clampInt, round } from "../../dsp/math.ts";
import { type f32, type i32, quotient } from "../../intrinsics.ts";
import { Network, ONE } from "../../nn/network.ts";
import { BANDS, bandLevel, STEP_BYTES, STEP_PITCH_AT, STEP_VOICING_AT } from "./format.ts";
import { COMPONENTS, POINT_GLIDE_AT, POINT_PITCH_AT, POINT_SQUARES_AT, POINT_TRUST_AT } from "./prints.ts";
import { COMMANDS_BIASES, COMMANDS_SCALES, COMMANDS_SHAPE, COMMANDS_WEIGHTS } from "./weights.ts";

/** A point is about the middle two of this many steps of a take. The network's own step is that of the last two. */
export const WINDOW_STEPS = 6;
/** A band counts as no deeper under the loudest than this, and the level as changing no faster. */
const DEEPEST_TICKS = 60;
const STEEPEST_TICKS = 60;
const INPUT_PER_TICK = 8;
/** A point is scaled to about this length; less so if it is short, as silence has no direction to speak of. */
const RADIUS = 25;
const SOFTNESS = 32.0;
const LARGEST_COMPONENT = 15;
/** Distances count eighths of a squared difference. */
const DISTANCE_SHIFT = 3;
export const FURTHEST = 255;

/** Noise alone reaches a voicing of 6 dB. */
const NOISE_VOICING_TICKS = 12;
const FULL_TRUST = 12;
/** A larger change of F0 over 80 ms is an error, in quarter tones. */
const STEEPEST_GLIDE = 6;
/** What a quarter tone of F0 and of its glide cost, and the most of each that counts. */
const PITCH_COST = 3;
const FURTHEST_PITCH = 6;
const GLIDE_COST = 6;
const FURTHEST_GLIDE = 4;

export class Point {
  /** For the caller to fill before `describe`. */
  readonly window = new Uint8Array(WINDOW_STEPS * STEP_BYTES);
  private readonly network = new Network(COMMANDS_SHAPE, COMMANDS_WEIGHTS, COMMANDS_SCALES, COMMANDS_BIASES);
  private readonly components = new Int8Array(COMPONENTS);
  /** The part of every distance that a print's point has no share in. */
  private own: i32 = 0;
  private pitch: i32 = 0;
  private glide: i32 = 0;
  private trust: i32 = 0;

  /** Takes `count` channels of the network from `at` on. */
  describe(channels: Int16Array, at: i32, count: i32): void {
    const values = this.network.values;
    const window = this.window;
    for (let i = 0; i < count; i++) values[i] = channels[at + i];
    for (let band = 0; band < BANDS; band++)
      values[count + band] = INPUT_PER_TICK * (DEEPEST_TICKS - this.depthOf(2, band) - this.depthOf(3, band));
    const rise = window[2 * STEP_BYTES] + window[3 * STEP_BYTES] - window[0] - window[STEP_BYTES];
    values[count + BANDS] = INPUT_PER_TICK * clampInt(rise, -STEEPEST_TICKS, STEEPEST_TICKS);
    this.network.step();

    const first = this.network.outputAt;
    let squares: f32 = SOFTNESS * ONE * ONE;
    for (let i = first; i < first + COMPONENTS; i++) squares += values[i] * values[i];
    const scale = RADIUS / Math.sqrt(squares);
    for (let i = 0; i < COMPONENTS; i++)
      this.components[i] = clampInt(round(scale * values[first + i]), -LARGEST_COMPONENT, LARGEST_COMPONENT);
    this.addUp();
    this.describePitch();
  }

  private depthOf(step: i32, band: i32): i32 {
    return Math.min(
      this.window[step * STEP_BYTES] - bandLevel(this.window, step * STEP_BYTES, band),
      DEEPEST_TICKS,
    );
  }

  private describePitch(): void {
    const before = this.moreVoiced(0);
    const own = this.moreVoiced(2);
    const after = this.moreVoiced(4);
    const change = this.window[after + STEP_PITCH_AT] - this.window[before + STEP_PITCH_AT];
    const trust = Math.min(this.trustOf(before), this.trustOf(after));
    this.pitch = this.window[own + STEP_PITCH_AT];
    this.trust = this.trustOf(own);
    this.glide =
      STEEPEST_GLIDE + quotient(clampInt(change, -STEEPEST_GLIDE, STEEPEST_GLIDE) * trust, FULL_TRUST);
  }

  /** Where this step of the window lies, or the next. */
  private moreVoiced(step: i32): i32 {
    const at = step * STEP_BYTES;
    return this.trustOf(at + STEP_BYTES) > this.trustOf(at) ? at + STEP_BYTES : at;
  }

  private trustOf(at: i32): i32 {
    return clampInt(this.window[at + STEP_VOICING_AT] - NOISE_VOICING_TICKS, 0, FULL_TRUST);
  }

  /** Four bits n of a print stand for the component 2n − LARGEST_COMPONENT. */
  private addUp(): void {
    this.own = 0;
    for (let i = 0; i < COMPONENTS; i++)
      this.own += this.components[i] * (this.components[i] + 2 * LARGEST_COMPONENT);
  }

  write(print: Uint8Array, at: i32): void {
    let squares = 0;
    print.fill(0, at, at + POINT_SQUARES_AT);
    for (let i = 0; i < COMPONENTS; i++) {
      // An even component lies between two that four bits can hold, and goes up and down in turn.
      const bits = Math.min((this.components[i] + LARGEST_COMPONENT + (i & 1)) >> 1, LARGEST_COMPONENT);
      print[at + (i >> 1)] |= bits << (4 * (i & 1));
      squares += (2 * bits - LARGEST_COMPONENT) * (2 * bits - LARGEST_COMPONENT);
    }
    print[at + POINT_SQUARES_AT] = Math.min(squares >> DISTANCE_SHIFT, 255);
    print[at + POINT_PITCH_AT] = this.pitch;
    print[at + POINT_GLIDE_AT] = this.glide;
    print[at + POINT_TRUST_AT] = this.trust;
  }

  read(print: Uint8Array, at: i32): void {
    for (let i = 0; i < COMPONENTS; i++)
      this.components[i] = 2 * ((print[at + (i >> 1)] >> (4 * (i & 1))) & 15) - LARGEST_COMPONENT;
    this.addUp();
    this.pitch = print[at + POINT_PITCH_AT];
    this.glide = print[at + POINT_GLIDE_AT];
    this.trust = print[at + POINT_TRUST_AT];
  }

  /** From 0 to FURTHEST. */
  distanceTo(print: Uint8Array, at: i32): i32 {
    const components = this.components;
    let product = 0;
    for (let i = 0; i < POINT_SQUARES_AT; i++)
      product += (print[at + i] & 15) * components[2 * i] + (print[at + i] >> 4) * components[2 * i + 1];
    const distance = print[at + POINT_SQUARES_AT] + ((this.own - 4 * product) >> DISTANCE_SHIFT);
    const pitch = Math.min(Math.abs(this.pitch - print[at + POINT_PITCH_AT]), FURTHEST_PITCH);
    const glide = Math.min(Math.abs(this.glide - print[at + POINT_GLIDE_AT]), FURTHEST_GLIDE);
    const trust = Math.min(this.trust, print[at + POINT_TRUST_AT]);
    return clampInt(
      distance + quotient(trust * (PITCH_COST * pitch + GLIDE_COST * glide), FULL_TRUST),
      0,
      FURTHEST,
    );
  }
}
