// Noise suppression by gains in bands, after Valin, "A Hybrid DSP/Deep Learning Approach to Real-Time Full-Band Speech
// Enhancement". It has no pitch filter: the window is twice as long as his, and the low bands part the harmonics.
import { GAIN_BANDS } from "../../dsp/bands.ts";
import { LONG_FFT } from "../../dsp/fft.ts";
import { dbToPower } from "../../dsp/math.ts";
import type { f32 } from "../../intrinsics.ts";
import { BandGains } from "../../nn/band-gains.ts";
import type { Signals } from "../../signals.ts";
import { NoiseCues } from "./cues.ts";
import { DENOISE_BIASES, DENOISE_SCALES, DENOISE_SHAPE, DENOISE_WEIGHTS } from "./weights.ts";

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
    const gains = this.gains;
    // The silence past a run's end would drag the floors down, so the last gains serve there.
    if (!signals.held) {
      this.cues.describe(bins, gains.network.values);
      gains.step();
      for (let band = 0; band < GAIN_BANDS; band++)
        gains.gains[band] = Math.max(gains.gains[band], this.leastGain);
    }
    if (!signals.reduced) signals.removedBins!.fill(0, 0, LONG_FFT);
    gains.apply(bins, signals.removedBins!);
    signals.highGain = gains.highGain();
    signals.reduced = true;
  }
}
