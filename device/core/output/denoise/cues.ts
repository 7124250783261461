// What the denoiser's network hears. Training reads these constants, and a change to any of this, or to the pair's filter
// before it, needs new weights.
import { powerToDb } from "../../dsp/math.ts";
import { bandPower, binPower } from "../../dsp/short-time.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { asInput, dbAsInput } from "../../nn/scale.ts";
import { BandLevels } from "../../dsp/band-levels.ts";
import { GAIN_BANDS, GAIN_EDGES, measureBands } from "../../dsp/bands.ts";
import { describeTiming, TIMING_CUE_COUNT } from "./timing.ts";
import { Voicing, VOICING_CUE_COUNT } from "./voicing.ts";

/** The guides: each band over its floor, against the recent peak of all, and against what the pair took out of it. */
export const NOISE_GUIDES = 3;
const AT_OVER_FLOOR = 0;
const AT_UNDER_PEAK = GAIN_BANDS;
const AT_KEPT = 2 * GAIN_BANDS;
/** How much each two bands have risen over their recent mean. A held note has not, and a syllable has. */
const AT_NOVELTY = NOISE_GUIDES * GAIN_BANDS;
/** How far the strongest bin stands out, in each of the bands that are too wide to part harmonics. */
const AT_PEAKINESS = AT_NOVELTY + (GAIN_BANDS >> 1);
const FIRST_WIDE_BAND = 14;
const WIDE_BANDS = 12;
const AT_WHOLE = AT_PEAKINESS + WIDE_BANDS;
const AT_TIMING = AT_WHOLE + 4;
const AT_VOICING = AT_TIMING + TIMING_CUE_COUNT;
export const NOISE_CUE_COUNT = AT_VOICING + VOICING_CUE_COUNT;

/** These bring each cue's usual value near 0. */
const USUAL_OVER_FLOOR_DB = 6;
const USUAL_UNDER_PEAK_DB = 28;
const USUAL_PEAKINESS = 0.35;
const USUAL_PEAK_DB = 120;
const NOVELTY_RATE = 0.2;
const KEPT_SCALE = 1.5;

function strongestPower(bins: Int32Array, band: i32): f32 {
  let strongest: f32 = 0;
  for (let bin: i32 = GAIN_EDGES[band]; bin < GAIN_EDGES[band + 1]; bin++)
    strongest = Math.max(strongest, binPower(bins, bin));
  return strongest;
}

export class NoiseCues {
  readonly levels = new BandLevels();
  private readonly voicing = new Voicing();
  private readonly recent = new Float32Array(GAIN_BANDS >> 1);

  /** `removed` is what the pair has taken out of `bins`, if there is a pair. */
  describe(bins: Int32Array, removed: Int32Array | null, inputs: Int16Array): void {
    const levels = this.levels;
    const powers = levels.powers;
    measureBands(bins, powers);
    levels.update();
    for (let band = 0; band < GAIN_BANDS; band++) {
      const db = powerToDb(powers[band]);
      inputs[AT_OVER_FLOOR + band] = dbAsInput(
        db - powerToDb(levels.floor.floors[band]) - USUAL_OVER_FLOOR_DB,
      );
      inputs[AT_UNDER_PEAK + band] = dbAsInput(0.7 * (db - levels.peakDb + USUAL_UNDER_PEAK_DB));
      inputs[AT_KEPT + band] = 0;
      if (removed === null) continue;
      const taken = bandPower(removed, GAIN_EDGES[band], GAIN_EDGES[band + 1]);
      inputs[AT_KEPT + band] = dbAsInput(KEPT_SCALE * (db - powerToDb(powers[band] + taken)));
    }
    for (let pair = 0; pair < GAIN_BANDS >> 1; pair++) {
      const power = powers[2 * pair] + powers[2 * pair + 1];
      this.recent[pair] += NOVELTY_RATE * (power - this.recent[pair]);
      inputs[AT_NOVELTY + pair] = dbAsInput(powerToDb(power / this.recent[pair]));
    }
    for (let i = 0; i < WIDE_BANDS; i++) {
      const band = FIRST_WIDE_BAND + i;
      inputs[AT_PEAKINESS + i] = asInput(4 * (strongestPower(bins, band) / powers[band] - USUAL_PEAKINESS));
    }
    inputs[AT_WHOLE] = dbAsInput(levels.levelDb - levels.floorDb);
    inputs[AT_WHOLE + 1] = dbAsInput(0.5 * (levels.peakDb - levels.floorDb));
    inputs[AT_WHOLE + 2] = dbAsInput(levels.riseDb);
    inputs[AT_WHOLE + 3] = dbAsInput(0.2 * (levels.peakDb - USUAL_PEAK_DB));
    describeTiming(bins, inputs, AT_TIMING);
    this.voicing.describe(bins, inputs, AT_VOICING);
  }
}
