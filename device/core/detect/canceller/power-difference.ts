// Equations 1 to 4 of Martínez et al., in each octave. See endpointer.ts for the departures.
import { clamp, powerToDb } from "../../dsp/math.ts";
import { NoiseFloor } from "../../dsp/noise-floor.ts";
import type { Cancellation } from "../../enhance/cancellation.ts";
import { OCTAVES } from "../../enhance/octave-meter.ts";
import type { f32, i32 } from "../../intrinsics.ts";

/** Powers are summed over this many frames. */
const SPAN_FRAMES = 13;
/** The usual difference is the mean over about this many frames without speech. */
const MEAN_FRAMES = 200;
/** The residual's floor is the least of two or three such spans, which outlast a word. */
const FLOOR_SPAN_FRAMES = 60;
/** Steady noise lies about this far over its floor. */
const NOISE_OVER_FLOOR_DB = 3;
/** Past about 18 dB of cancellation, the residual moves with the lattice's own misadjustment. */
const LEAST_RESIDUAL = 0.015;

/** Its two results are means over the octaves. */
export class PowerDifference {
  /** The mean of D̄ without speech. */
  usualDb: f32 = 0;
  /** How far D̄ is under that, or 0. */
  dropDb: f32 = 0;
  private readonly references: Float32Array = new Float32Array(OCTAVES * SPAN_FRAMES);
  private readonly residuals: Float32Array = new Float32Array(OCTAVES * SPAN_FRAMES);
  private readonly residualsDb: Float32Array = new Float32Array(OCTAVES);
  private readonly differencesDb: Float32Array = new Float32Array(OCTAVES);
  private readonly usualsDb: Float32Array = new Float32Array(OCTAVES);
  private readonly floor: NoiseFloor = new NoiseFloor(OCTAVES, 1, 2, FLOOR_SPAN_FRAMES, 1);
  private newest: i32 = 0;
  private summedFrames: i32 = 0;
  private meanFrames: i32 = 0;

  push(frame: Cancellation): void {
    this.newest = (this.newest + 1) % SPAN_FRAMES;
    this.summedFrames = Math.min(this.summedFrames + 1, SPAN_FRAMES);
    for (let band = 0; band < OCTAVES; band++) this.measure(frame, band);
    this.floor.push(this.residualsDb);
    let sumDb: f32 = 0;
    for (let band = 0; band < OCTAVES; band++) {
      // D̄ also falls when a well-cancelled radio pauses. Speech must raise the residual by as much.
      const riseDb = this.residualsDb[band] - this.floor.floors[band] - NOISE_OVER_FLOOR_DB;
      sumDb += clamp(this.usualsDb[band] - this.differencesDb[band], 0, Math.max(riseDb, 0));
    }
    this.dropDb = sumDb * (1 / OCTAVES);
  }

  /** Takes the present frame as holding no speech, and if `afresh` as the first such. */
  learn(afresh: boolean): void {
    this.meanFrames = afresh ? 1 : Math.min(this.meanFrames + 1, MEAN_FRAMES);
    let sumDb: f32 = 0;
    for (let band = 0; band < OCTAVES; band++) {
      this.usualsDb[band] += (this.differencesDb[band] - this.usualsDb[band]) / this.meanFrames;
      sumDb += this.usualsDb[band];
    }
    this.usualDb = sumDb * (1 / OCTAVES);
  }

  private measure(frame: Cancellation, band: i32): void {
    const from = band * SPAN_FRAMES;
    this.references[from + this.newest] = frame.reference[band];
    this.residuals[from + this.newest] = frame.residual[band] + LEAST_RESIDUAL * frame.primary[band];
    let reference: f32 = 0;
    let residual: f32 = 0;
    for (let i = from; i < from + SPAN_FRAMES; i++) {
      reference += this.references[i];
      residual += this.residuals[i];
    }
    this.differencesDb[band] = powerToDb(reference / residual);
    this.residualsDb[band] = powerToDb(residual / this.summedFrames);
  }
}
