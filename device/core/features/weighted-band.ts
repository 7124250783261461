import type { Signals } from "../signals.ts";
import { EnergyFloor } from "./floor.ts";
import { WeightingFilter } from "./weighting.ts";

/** The cleaned signal through Weaver's filter, with its energy and the floor of that. */
export class WeightedBand {
  private readonly filter = new WeightingFilter();
  private readonly floor = new EnergyFloor();

  push(signals: Signals): void {
    this.filter.push(signals.cleaned!);
    this.floor.push(this.filter.energyDb);
    signals.weighted = this.filter.samples;
    signals.energyDb = this.filter.energyDb;
    signals.floor = this.floor.reading;
  }
}
