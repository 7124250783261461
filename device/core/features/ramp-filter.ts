// The optimal ramp-edge filter of Li, Zheng, Zhou and Lee, "A Robust, Real-Time Endpoint Detector with
// Energy Normalization for ASR in Adverse Environments", equations 2 to 4.
//
// Departures:
// - Equation 3 as printed answers a rise with a negative output. The signs here give the positive one
//   that the text and the thresholds need.
// - The output is dated to the middle of the window, where the edge is, and not to its first frame.
// - The first sound of a stream, or the first after long digital silence, stands in for the unknown past.
//   Otherwise the background itself would arrive as an edge.
import { cosTurns, exp2, PI, sinTurns } from "../dsp/math.ts";
import { SILENCE_DB } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";
import { RESTART_FRAMES } from "./floor.ts";

/** The paper's w. The profile is zero there, so 12 frames on each side count. */
const HALF_WIDTH = 13;
export const RAMP_DELAY_FRAMES = HALF_WIDTH - 1;
/** The paper's W. */
export const RAMP_FRAMES = 2 * RAMP_DELAY_FRAMES + 1;

const S = 7 / 13;
const A = 0.2208;
const K1 = 1.583;
const K2 = 1.468;
const K3 = -0.078;
const K4 = -0.036;
const K5 = -0.872;
const K6 = -0.56;
const LOG2_E = 1.44269504;

/** Equation 2, for x from −13 to 0. */
export function rampProfile(x: f32): f32 {
  const sine = sinTurns(x * (A / (2 * PI)));
  const cosine = cosTurns(x * (A / (2 * PI)));
  return (
    exp2(LOG2_E * A * x) * (K1 * sine + K2 * cosine) +
    exp2(-LOG2_E * A * x) * (K3 * sine + K4 * cosine) +
    K5 +
    K6 * exp2(LOG2_E * S * x)
  );
}

export class RampEdgeFilter {
  /** F of the frame RAMP_DELAY_FRAMES ago: about 0.57 for each dB of a step, whatever the level. */
  response: f32 = 0;
  /** The window, oldest frame first. */
  readonly energiesDb = new Float32Array(RAMP_FRAMES);
  /** By distance from the middle, for the later frame; the earlier one has the opposite weight. */
  private readonly weights = new Float32Array(HALF_WIDTH);
  private silentFrames: i32 = RESTART_FRAMES;
  private startingFrames: i32 = 0;

  constructor() {
    for (let i = 1; i < HALF_WIDTH; i++) this.weights[i] = -rampProfile(-i) * (1 / HALF_WIDTH);
  }

  push(signals: Signals): void {
    this.filter(signals.energyDb);
    signals.edge = this.response;
    signals.edgeEnergiesDb = this.energiesDb;
  }

  filter(energyDb: f32): void {
    const energies = this.energiesDb;
    // Sound may begin late in its first frame, so the second one stands in for the past as well.
    if (this.silentFrames === RESTART_FRAMES) this.startingFrames = 2;
    this.silentFrames = energyDb > SILENCE_DB ? 0 : Math.min(this.silentFrames + 1, RESTART_FRAMES);
    if (this.startingFrames > 0) {
      this.startingFrames--;
      energies.fill(energyDb, 0, RAMP_FRAMES);
    }
    energies.copyWithin(0, 1, RAMP_FRAMES);
    energies[RAMP_FRAMES - 1] = energyDb;

    let sum: f32 = 0;
    for (let i = 1; i < HALF_WIDTH; i++) {
      sum += this.weights[i] * (energies[RAMP_DELAY_FRAMES + i] - energies[RAMP_DELAY_FRAMES - i]);
    }
    this.response = sum;
  }
}
