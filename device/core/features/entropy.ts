// The entropy profile of Weaver et al., section II.A.
//
// The paper scales the histogram to a whole recording. A stream has no known peak, so here a bin's width
// follows the noise floor. The background then fills the same few bins at any gain, and speech spreads
// over more of them, by one bit for each 6 dB, until it fills them all.
import { dbToPower } from "../dsp/math.ts";
import { METHOD_AUTO, type Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { Histogram } from "./histogram.ts";

/** Bins to one standard deviation of a noise at the floor: the fewest at which entropy still follows level. */
const BINS_PER_FLOOR = 0.5;

/** The network was trained on this many, whatever the option says. */
const AUTO_BINS = 100;

/** The entropy of the latest 25 ms: 0 in digital silence, about 1.4 bits in steady noise, under log₂(bins). */
export class EntropyProfile {
  private readonly everyFrame: boolean;
  private readonly histogram: Histogram;

  constructor(settings: Settings) {
    this.everyFrame = settings.method !== METHOD_AUTO;
    this.histogram = new Histogram(this.everyFrame ? settings.entropyBins : AUTO_BINS);
  }

  push(signals: Signals): void {
    this.histogram.push(signals.weighted!);
    if (!this.everyFrame && !signals.due) return;
    signals.entropy = this.histogram.entropy(BINS_PER_FLOOR * dbToPower(-0.5 * signals.floor!.floorDb));
  }
}
