// Noise suppression by gains in bands, after Valin, "A Hybrid DSP/Deep Learning Approach to Real-Time Full-Band Speech
// Enhancement". It has no pitch filter: the window is twice as long as his, and the low bands part the harmonics.
import { LONG_FFT } from "../../dsp/fft.ts";
import type { Removal } from "../../dsp/removal.ts";
import type { ShortTime } from "../../dsp/short-time.ts";
import type { i32 } from "../../intrinsics.ts";
import type { Signals } from "../../signals.ts";
import { BandGains } from "../../nn/band-gains.ts";
import { StepLine } from "../../dsp/step-line.ts";
import { NoiseCues } from "./cues.ts";
import { DENOISE_BIASES, DENOISE_SCALES, DENOISE_SHAPE, DENOISE_WEIGHTS } from "./weights.ts";

export class Denoiser {
  private readonly hop: i32;
  private readonly transform: ShortTime;
  private readonly removal: Removal;
  private readonly line: StepLine;
  private readonly bins = new Int32Array(LONG_FFT);
  private readonly cues = new NoiseCues();
  private readonly gains = new BandGains(DENOISE_SHAPE, DENOISE_WEIGHTS, DENOISE_SCALES, DENOISE_BIASES);
  private readonly output: Int16Array;

  constructor(hop: i32, transform: ShortTime, removal: Removal) {
    this.hop = hop;
    this.transform = transform;
    this.removal = removal;
    this.line = new StepLine(hop, true);
    this.output = new Int16Array(hop);
  }

  /** In the place of the output, puts that of LINE_DELAY_FRAMES ago without its noise. */
  push(signals: Signals): void {
    const line = this.line;
    const kept = line.samples;
    const noisy = signals.output!;
    const output = this.output;
    const hop = this.hop;
    line.advance(false);
    const inputAt = line.inputAt;
    const outputAt = line.outputAt;
    for (let i = 0; i < hop; i++) kept[inputAt + i] = noisy[i];
    if (line.stepped) this.step();
    for (let i = 0; i < hop; i++) output[i] = kept[outputAt + i];
    signals.output = output;
  }

  private step(): void {
    const removed = this.removal.removed;
    this.line.analyse(this.transform, this.bins);
    this.cues.describe(this.bins, this.gains.network.values);
    this.gains.step();
    removed.fill(0, 0, LONG_FFT);
    this.gains.apply(this.bins, removed);
    this.line.remove(this.removal, this.bins, this.gains.highGain());
  }
}
