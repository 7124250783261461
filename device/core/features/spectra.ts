import { fft, LONG_FFT, SINE } from "../dsp/fft.ts";
import { toSample } from "../dsp/math.ts";
import { WIDE_HOP } from "../frames.ts";
import type { i32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

const STEP_SAMPLES = LONG_FFT >> 1;

/**
 * One microphone's short-time spectrum, in bins of 25 Hz up to 8 kHz: two steps under a sine window, for every step.
 * The inverse transforms, windowed once more and overlapped by half, add up to the signal.
 */
class ShortTimeSpectrum {
  readonly bins = new Int32Array(LONG_FFT);
  private readonly recent = new Int16Array(LONG_FFT);

  push(wide: Float32Array, signals: Signals): void {
    const recent = this.recent;
    const at = signals.stepped ? STEP_SAMPLES + WIDE_HOP : STEP_SAMPLES;
    for (let i = 0; i < WIDE_HOP; i++) {
      recent[at - STEP_SAMPLES + i] = recent[at + i];
      recent[at + i] = toSample(wide[i]);
    }
  }

  transform(): Int32Array {
    fft(this.recent, SINE, LONG_FFT, this.bins, LONG_FFT);
    return this.bins;
  }
}

export class Spectra {
  private readonly main = new ShortTimeSpectrum();
  private readonly reference: ShortTimeSpectrum | null;

  constructor(channels: i32) {
    this.reference = channels === 2 ? new ShortTimeSpectrum() : null;
  }

  lend(signals: Signals): void {
    if (this.reference !== null) signals.spareBins = this.reference.bins;
  }

  push(signals: Signals): void {
    this.main.push(signals.wide!, signals);
    if (signals.due) signals.spectrum = this.main.transform();
    signals.beam = signals.spectrum;
    if (this.reference === null) return;
    this.reference.push(signals.referenceWide!, signals);
    if (signals.due && signals.paired) signals.referenceSpectrum = this.reference.transform();
  }
}
