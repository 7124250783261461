import { GAIN_BANDS, GAIN_EDGES } from "../dsp/bands.ts";
import { LEVEL_SHIFT } from "../dsp/math.ts";
import { BIN_FLOOR_POWER } from "../dsp/short-time.ts";
import { type f32, floatToBits } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

/** The beam in the bands that every network hears. */
export class BeamBands {
  private readonly powers = new Float32Array(GAIN_BANDS);
  private readonly levelSums = new Int32Array(GAIN_BANDS);

  push(signals: Signals): void {
    if (!signals.due) return;
    const bins = signals.beam!;
    for (let band = 0; band < GAIN_BANDS; band++) {
      const end = 2 * GAIN_EDGES[band + 1];
      let power: f32 = 0;
      let levels = 0;
      for (let at = 2 * GAIN_EDGES[band]; at < end; at += 2) {
        const re: f32 = bins[at];
        const im: f32 = bins[at + 1];
        const binPower = re * re + im * im + BIN_FLOOR_POWER;
        power += binPower;
        levels += floatToBits(binPower) >> LEVEL_SHIFT;
      }
      this.powers[band] = power;
      this.levelSums[band] = levels;
    }
    signals.bandPowers = this.powers;
    signals.bandLevelSums = this.levelSums;
  }
}
