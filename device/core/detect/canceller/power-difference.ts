// Equations 1 to 4 of Martínez et al. in one band. See endpointer.ts for the departures.
import { clamp, powerToDb } from "../../dsp/math.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { type BandMeter, SILENT_POWER } from "../../enhance/band-meter.ts";
import { FloorTracker } from "../../enhance/floor-tracker.ts";

/** Powers are summed over this many frames. */
const SPAN_FRAMES = 13;
/** The usual difference is the mean over about this many frames without speech. */
const MEAN_FRAMES = 200;
/** Steady noise lies about this far over its floor. */
const NOISE_OVER_FLOOR_DB = 3;
/** Past about 18 dB of cancellation, the residual moves with the lattice's own misadjustment. */
const LEAST_RESIDUAL = 0.015;

export class PowerDifference {
  /** The mean of D̄ without speech. */
  usualDb: f32 = 0;
  /** How far D̄ is under that, or 0. */
  dropDb: f32 = 0;
  private differenceDb: f32 = 0;
  private readonly references: Float32Array = new Float32Array(SPAN_FRAMES);
  private readonly residuals: Float32Array = new Float32Array(SPAN_FRAMES);
  private readonly floor: FloorTracker = new FloorTracker();
  private newest: i32 = 0;
  private summedFrames: i32 = 0;
  private meanFrames: i32 = 0;

  push(meter: BandMeter): void {
    this.newest = this.newest === SPAN_FRAMES - 1 ? 0 : this.newest + 1;
    this.references[this.newest] = meter.reference;
    this.residuals[this.newest] = meter.residual + LEAST_RESIDUAL * meter.primary;
    this.summedFrames = Math.min(this.summedFrames + 1, SPAN_FRAMES);
    let reference: f32 = SILENT_POWER;
    let residual: f32 = SILENT_POWER;
    for (let i = 0; i < SPAN_FRAMES; i++) {
      reference += this.references[i];
      residual += this.residuals[i];
    }
    this.differenceDb = powerToDb(reference / residual);
    const meanResidual = residual / this.summedFrames;
    this.floor.push(meanResidual, false);
    // D̄ also falls when a well-cancelled radio pauses. Speech must raise the residual by as much.
    const riseDb = powerToDb(meanResidual / this.floor.power) - NOISE_OVER_FLOOR_DB;
    this.dropDb = clamp(this.usualDb - this.differenceDb, 0, Math.max(riseDb, 0));
  }

  /** Takes the present frame as holding no speech, and if `afresh` as the first such. */
  learn(afresh: boolean): void {
    this.meanFrames = afresh ? 1 : Math.min(this.meanFrames + 1, MEAN_FRAMES);
    this.usualDb += (this.differenceDb - this.usualDb) / this.meanFrames;
  }
}
