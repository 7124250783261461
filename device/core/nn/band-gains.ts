import { sigmoid } from "../dsp/math.ts";
import { moveShare, SHARE_ONE } from "../dsp/removal.ts";
import { type f32, type i32, toInt } from "../intrinsics.ts";
import { Network, ONE } from "./network.ts";
import { GAIN_BANDS, GAIN_EDGES } from "../dsp/bands.ts";

/**
 * The network's first inputs are guides, each with a value for every band. Its first outputs are a logit for each band,
 * and then how much of each guide to add to those. So the gains have all the detail that the guides have, though the
 * layers between are too narrow to carry it.
 */
export const OUT_GUIDE_WEIGHTS = GAIN_BANDS;

/** Whatever lies above the bands follows this one, which a microphone's own filter has not yet touched. */
const HIGH_BAND = GAIN_BANDS - 2;

/** A gain from 0 to 1 for each band, from a network. */
export class BandGains {
  readonly network: Network;
  readonly gains = new Float32Array(GAIN_BANDS);
  private readonly guides: i32;

  constructor(shape: Int16Array, weights: Int8Array, scales: Int16Array, biases: Int16Array, guides: i32) {
    this.network = new Network(shape, weights, scales, biases);
    this.guides = guides;
  }

  /** Call it once the network's inputs are set. */
  step(): void {
    this.network.step();
    const values = this.network.values;
    const gains = this.gains;
    for (let band = 0; band < GAIN_BANDS; band++) gains[band] = this.output(band);
    for (let guide = 0; guide < this.guides; guide++) {
      const weight = this.output(OUT_GUIDE_WEIGHTS + guide) * (1 / ONE);
      for (let band = 0; band < GAIN_BANDS; band++) gains[band] += weight * values[guide * GAIN_BANDS + band];
    }
    for (let band = 0; band < GAIN_BANDS; band++) gains[band] = sigmoid(gains[band]);
  }

  output(index: i32): f32 {
    return this.network.values[this.network.outputAt + index] * (1 / ONE);
  }

  highGain(): f32 {
    return this.gains[HIGH_BAND];
  }

  /** Moves what the gains take from `bins` to `removed`. */
  apply(bins: Int32Array, removed: Int32Array): void {
    for (let band = 0; band < GAIN_BANDS; band++) {
      const share = toInt(SHARE_ONE * (1 - this.gains[band]));
      const end = 2 * GAIN_EDGES[band + 1];
      for (let at = 2 * GAIN_EDGES[band]; at < end; at += 2) moveShare(bins, removed, at, share);
    }
  }
}
