// The real-time energy normalisation of Li et al., section 2.3: E′(t) = E(t) − Êmax(t).
//
// Departures:
// - The paper treats one utterance. In a stream the peak is estimated anew at each beginning point.
// - A frame's energy is that of its own 10 ms of the unweighted signal, with no overlap.
import { powerToDb } from "../dsp/math.ts";
import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import { RAMP_DELAY_FRAMES, RAMP_FRAMES, type RampEdgeFilter } from "./ramp-filter.ts";
import { EdgeStates } from "./states.ts";

/** The filter reports a beginning this many frames before the W frames that follow it are all in. */
const WAIT_FRAMES = RAMP_FRAMES - 1 - RAMP_DELAY_FRAMES;

export class EnergyNormaliser {
  readonly delayFrames: i32 = RAMP_FRAMES - 1;
  /** Of the frame `delayFrames` ago, in dB relative to the peak of its utterance. */
  energy: f32 = 0;
  /** Êmax. */
  private peakDb: f32;
  private readonly minDb: f32;
  private readonly states: EdgeStates;
  /** E(t) … E(t + W − 1), for the frame t that is reported. */
  private readonly energiesDb = new Float32Array(RAMP_FRAMES);
  /** Bit n is set if the filter reported a beginning n frames ago. */
  private beginnings: i32 = 0;

  constructor(settings: Settings) {
    this.peakDb = settings.energyPeakDb;
    this.minDb = settings.energyMinDb;
    this.states = new EdgeStates(settings.edgeUpper, settings.edgeLower, settings.minSilenceFrames);
  }

  push(narrow: Float32Array, ramp: RampEdgeFilter): void {
    let sum: f32 = 1;
    for (let i = 0; i < NARROW_HOP; i++) sum += narrow[i] * narrow[i];
    const newestDb = powerToDb(sum);
    this.energiesDb.copyWithin(0, 1, RAMP_FRAMES);
    this.energiesDb[RAMP_FRAMES - 1] = newestDb;

    this.states.push(ramp.response);
    this.beginnings = (this.beginnings << 1) | (this.states.began ? 1 : 0);
    if (((this.beginnings >> WAIT_FRAMES) & 1) === 1) this.estimatePeak();
    this.peakDb = Math.max(this.peakDb, newestDb);
    this.energy = this.energiesDb[0] - this.peakDb;
  }

  private estimatePeak(): void {
    let sum: f32 = 0;
    let peakDb: f32 = 0;
    for (let i = 0; i < RAMP_FRAMES; i++) {
      sum += this.energiesDb[i];
      peakDb = Math.max(peakDb, this.energiesDb[i]);
    }
    if (sum >= this.minDb * RAMP_FRAMES) this.peakDb = peakDb;
  }
}
