// Noise suppression by gains in bands, after Valin, "A Hybrid DSP/Deep Learning Approach to Real-Time Full-Band Speech
// Enhancement". It has no pitch filter: the window is twice as long as his, and a band's strongest bins lose the least.
import { GAIN_BANDS, GAIN_EDGES } from "../../dsp/bands.ts";
import { LONG_FFT } from "../../dsp/fft.ts";
import { dbToPower } from "../../dsp/math.ts";
import { moveShare, SHARE_ONE } from "../../dsp/removal.ts";
import { type f32, type i32, toInt } from "../../intrinsics.ts";
import { BandGains } from "../../nn/band-gains.ts";
import type { Signals } from "../../signals.ts";
import { NoiseCues } from "./cues.ts";
import { DENOISE_BIASES, DENOISE_SCALES, DENOISE_SHAPE, DENOISE_WEIGHTS } from "./weights.ts";

/** A bin of this many times its band's mean power gets the band's own gain. With less, the peaks of noise would come through. */
const USUAL_BIN = 3;

export class Denoiser {
  private readonly cues = new NoiseCues();
  private readonly gains = new BandGains(DENOISE_SHAPE, DENOISE_WEIGHTS, DENOISE_SCALES, DENOISE_BIASES);
  private readonly leastGain: f32;

  constructor(mostDb: f32) {
    this.leastGain = dbToPower(-0.5 * mostDb);
  }

  push(signals: Signals): void {
    if (!signals.stepped) return;
    const bins = signals.outputBins!;
    // The silence past a run's end would drag the floors down, so the last gains serve there.
    if (!signals.held) {
      this.cues.describe(bins, this.gains.network.values);
      this.gains.step();
    }
    if (!signals.reduced) signals.removedBins!.fill(0, 0, LONG_FFT);
    for (let band = 0; band < GAIN_BANDS; band++) this.reduce(band, bins, signals.removedBins!);
    signals.highGain = Math.max(this.gains.highGain(), this.leastGain);
    signals.reduced = true;
  }

  /** Wiener's gain in each bin, if the band's noise lies evenly, and its speech half so and half where the sound is. */
  private reduce(band: i32, bins: Int32Array, removed: Int32Array): void {
    const gain = this.gains.gains[band];
    const noise = 1 - gain;
    const even = gain * (1 / (1 + USUAL_BIN));
    const perPower = (even * (GAIN_EDGES[band + 1] - GAIN_EDGES[band])) / this.cues.levels.powers[band];
    const most = toInt(SHARE_ONE * (1 - this.leastGain));
    const end = 2 * GAIN_EDGES[band + 1];
    for (let at = 2 * GAIN_EDGES[band]; at < end; at += 2) {
      const re: f32 = bins[at];
      const im: f32 = bins[at + 1];
      const speech = even + perPower * (re * re + im * im);
      const share = Math.min(toInt((SHARE_ONE * noise) / (noise + speech)), most);
      moveShare(bins, removed, at, share);
    }
  }
}
