// Noise suppression by gains in bands, after Valin, "A Hybrid DSP/Deep Learning Approach to Real-Time Full-Band Speech
// Enhancement". It has no pitch filter: the window is twice as long as his, and a band's strongest bins lose the least.
import { GAIN_BANDS, GAIN_EDGES } from "../../dsp/bands.ts";
import { LONG_FFT } from "../../dsp/fft.ts";
import { dbToPower } from "../../dsp/math.ts";
import { moveShare, SHARE_ONE } from "../../dsp/removal.ts";
import { BIN_COUNT, BIN_FLOOR_POWER, binPower } from "../../dsp/short-time.ts";
import { type f32, type i32, toInt } from "../../intrinsics.ts";
import { BandGains } from "../../nn/band-gains.ts";
import type { Signals } from "../../signals.ts";
import { NOISE_GUIDES, NoiseCues } from "./cues.ts";
import { DENOISE_BIASES, DENOISE_SCALES, DENOISE_SHAPE, DENOISE_WEIGHTS } from "./weights.ts";

/** A bin of this many times its band's mean power gets the band's own gain. With less, the peaks of noise would come through. */
const USUAL_BIN = 2.5;
/** A note or a whine stays in its bins. So this share of a band's noise is taken to lie as in the last third of a second. */
const LASTING_SHARE = 0.8;
const NOISE_RATE = 0.06;

export class Denoiser {
  private readonly cues = new NoiseCues();
  private readonly gains = new BandGains(
    DENOISE_SHAPE,
    DENOISE_WEIGHTS,
    DENOISE_SCALES,
    DENOISE_BIASES,
    NOISE_GUIDES,
  );
  private readonly leastGain: f32;
  /** The power that has lately been taken out of each bin, and out of each band. */
  private readonly binNoises = new Float32Array(BIN_COUNT);
  private readonly bandNoises = new Float32Array(GAIN_BANDS);

  constructor(mostDb: f32) {
    this.leastGain = dbToPower(-0.5 * mostDb);
  }

  push(signals: Signals): void {
    if (!signals.stepped) return;
    const bins = signals.outputBins!;
    // The silence past a run's end would drag the floors down, so the last gains serve there.
    if (!signals.held) {
      this.cues.describe(bins, signals.reduced ? signals.removedBins : null, this.gains.network.values);
      this.gains.step();
    }
    if (!signals.reduced) signals.removedBins!.fill(0, 0, LONG_FFT);
    for (let band = 0; band < GAIN_BANDS; band++) this.reduce(band, bins, signals.removedBins!);
    signals.highGain = Math.max(this.gains.highGain(), this.leastGain);
    signals.reduced = true;
  }

  /** Wiener's gain in each bin, if the band's speech lies half evenly and half where the sound is. */
  private reduce(band: i32, bins: Int32Array, removed: Int32Array): void {
    const binNoises = this.binNoises;
    const gain = this.gains.gains[band];
    const end: i32 = GAIN_EDGES[band + 1];
    const width = end - GAIN_EDGES[band];
    const evenSpeech = gain * (1 / (1 + USUAL_BIN));
    const perPower = (evenSpeech * width) / this.cues.levels.powers[band];
    const evenNoise = (1 - gain) * (1 - LASTING_SHARE);
    const perNoise = ((1 - gain) * LASTING_SHARE * width) / (this.bandNoises[band] + 1);
    const most = toInt(SHARE_ONE * (1 - this.leastGain));
    let bandNoise: f32 = 0;
    for (let bin: i32 = GAIN_EDGES[band]; bin < end; bin++) {
      const speech = evenSpeech + perPower * binPower(bins, bin);
      const noise = evenNoise + perNoise * binNoises[bin];
      moveShare(bins, removed, 2 * bin, Math.min(toInt((SHARE_ONE * noise) / (noise + speech)), most));
      binNoises[bin] += NOISE_RATE * (binPower(removed, bin) + BIN_FLOOR_POWER - binNoises[bin]);
      bandNoise += binNoises[bin];
    }
    this.bandNoises[band] = bandNoise;
  }
}
