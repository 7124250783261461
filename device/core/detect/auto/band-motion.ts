// What the network's first layer cannot work out from the bands, as it only adds them up: how far they stand out in a
// background that wavers, and how they rise and fall.
import { clamp } from "../../dsp/math.ts";
import type { NoiseFloor } from "../../dsp/noise-floor.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { asInput } from "../../nn/scale.ts";
import { AT_MOTION, AT_SURPRISE, BAND_COUNT, QUARTERS } from "./layout.ts";

const QUARTER_BANDS = 6;
/** A band's usual level is near its median over a second or two: a word can draw it up by only so many deviations. */
const USUAL_RATE = 0.015;
const PULL_UP = 1.5;
const PULL_DOWN = 3;
const OVER_FLOOR_DEVIATIONS = 4;
const DEVIATION_RATE = 0.01;
const FIRST_DEVIATION_DB = 2;
/** Every band is taken to waver by this much more, so that a dead steady one is not startled by nothing. */
const SLACK_DB = 0.5;
const LEAST_DEVIATION_DB = 0.05;
/** Both are learnt this much faster at first. */
const OPENING_STEPS = 50;
const OPENING_HASTE = 4;
/** Past this many deviations, a band is as clearly there as it can be, and must not outvote the rest. */
const LARGEST_SURPRISE = 6;
/** In dB squared: what half of the bands have over their usual levels in mere background. */
const LEAST_EXCESS = 200;

export class BandMotion {
  private readonly lastDb = new Float32Array(BAND_COUNT);
  private readonly usualDb = new Float32Array(BAND_COUNT);
  private readonly deviationsDb = new Float32Array(BAND_COUNT);
  private steps: i32 = 0;

  /** Takes these levels as the first. */
  begin(levelsDb: Float32Array): void {
    for (let band = 0; band < BAND_COUNT; band++) {
      this.lastDb[band] = levelsDb[band];
      this.usualDb[band] = levelsDb[band];
      this.deviationsDb[band] = FIRST_DEVIATION_DB;
    }
  }

  describe(levelsDb: Float32Array, floor: NoiseFloor, inputs: Int16Array): void {
    let peak: f32 = 0;
    for (let quarter = 0; quarter < QUARTERS; quarter++) {
      const deviations = this.describeQuarter(levelsDb, quarter, inputs);
      peak = Math.max(peak, deviations);
    }
    inputs[AT_SURPRISE + QUARTERS] = asInput(Math.sqrt(peak) - 1.3);
    for (let half = 0; half < 2; half++)
      inputs[AT_MOTION + 2 * QUARTERS + half] = asInput(4 * this.likeness(levelsDb, half) - 0.5);
    inputs[AT_MOTION + 2 * QUARTERS + 2] = asInput(
      1.5 * Math.sqrt(unevenness(levelsDb, floor.smoothed)) - 2.5,
    );
    this.learn(levelsDb, floor.floors);
  }

  /** Writes how surprising some bands are, and how they have risen and fallen. Returns the most deviations of any. */
  private describeQuarter(levelsDb: Float32Array, quarter: i32, inputs: Int16Array): f32 {
    let peak: f32 = 0;
    let surprise: f32 = 0;
    let riseDb: f32 = 0;
    let fallDb: f32 = 0;
    for (let band = QUARTER_BANDS * quarter; band < QUARTER_BANDS * (quarter + 1); band++) {
      const deviations = (levelsDb[band] - this.usualDb[band]) / (this.deviationsDb[band] + SLACK_DB);
      const changeDb = levelsDb[band] - this.lastDb[band];
      peak = Math.max(peak, deviations);
      surprise += clamp(deviations - 1, 0, LARGEST_SURPRISE);
      if (changeDb > 0) riseDb += changeDb;
      else fallDb -= changeDb;
    }
    inputs[AT_SURPRISE + quarter] = asInput(Math.sqrt(surprise * (2 / QUARTER_BANDS)) - 0.5);
    inputs[AT_MOTION + quarter] = asInput(Math.sqrt(riseDb * (1 / QUARTER_BANDS)) - 1);
    inputs[AT_MOTION + QUARTERS + quarter] = asInput(Math.sqrt(fallDb * (1 / QUARTER_BANDS)) - 1);
    return peak;
  }

  /** Nearly ½ if a half of the bands stands well over its usual levels, and just as it did in the last step. */
  private likeness(levelsDb: Float32Array, half: i32): f32 {
    let shared: f32 = 0;
    let total: f32 = LEAST_EXCESS;
    for (let band = 2 * QUARTER_BANDS * half; band < 2 * QUARTER_BANDS * (half + 1); band++) {
      const now = Math.max(levelsDb[band] - this.usualDb[band], 0);
      const last = Math.max(this.lastDb[band] - this.usualDb[band], 0);
      shared += now * last;
      total += now * now + last * last;
    }
    return shared / total;
  }

  private learn(levelsDb: Float32Array, floorsDb: Float32Array): void {
    const haste: f32 = this.steps < OPENING_STEPS ? OPENING_HASTE : 1;
    this.steps = Math.min(this.steps + 1, OPENING_STEPS);
    for (let band = 0; band < BAND_COUNT; band++) {
      const offDb = levelsDb[band] - this.usualDb[band];
      const deviationDb = this.deviationsDb[band];
      const pullDb = clamp(offDb, -PULL_DOWN * deviationDb, PULL_UP * deviationDb);
      const seenDb = clamp(Math.abs(offDb), LEAST_DEVIATION_DB, 2 * deviationDb + SLACK_DB);
      // A noise that starts and stays is usual as soon as it is the floor, and one that stops is no longer so.
      const highestDb = floorsDb[band] + OVER_FLOOR_DEVIATIONS * (deviationDb + SLACK_DB);
      this.usualDb[band] = clamp(this.usualDb[band] + haste * USUAL_RATE * pullDb, floorsDb[band], highestDb);
      this.deviationsDb[band] += haste * DEVIATION_RATE * (seenDb - deviationDb);
      this.lastDb[band] = levelsDb[band];
    }
  }
}

/** The standard deviation, in dB, of how far the bands have moved. A sound that only swells has none, and a voice much. */
function unevenness(levelsDb: Float32Array, recentDb: Float32Array): f32 {
  let sum: f32 = 0;
  let squares: f32 = 0;
  for (let band = 0; band < BAND_COUNT; band++) {
    const movedDb = levelsDb[band] - recentDb[band];
    sum += movedDb;
    squares += movedDb * movedDb;
  }
  return Math.sqrt(Math.max(squares - sum * sum * (1 / BAND_COUNT), 0) * (1 / BAND_COUNT));
}
