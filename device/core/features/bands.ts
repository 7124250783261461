import { GAIN_BANDS, GAIN_EDGES } from "../dsp/bands.ts";
import { BIN_FLOOR_POWER } from "../dsp/short-time.ts";
import type { Signals } from "../signals.ts";
import { BeamMeter } from "./beam-meter.ts";

/** The beam in the bands that every network hears. */
export class BeamBands {
  private readonly meter = new BeamMeter(BIN_FLOOR_POWER);
  private readonly powers = new Float32Array(GAIN_BANDS);
  private readonly levelSums = new Int32Array(GAIN_BANDS);

  push(signals: Signals): void {
    if (!signals.due) return;
    for (let band = 0; band < GAIN_BANDS; band++) {
      this.meter.measure(signals, GAIN_EDGES[band], GAIN_EDGES[band + 1]);
      this.powers[band] = this.meter.power;
      this.levelSums[band] = this.meter.levelSum;
    }
    signals.bandPowers = this.powers;
    signals.bandLevelSums = this.levelSums;
  }
}
