import { BIN_ONE, fft, LONG_FFT, SINE } from "../dsp/fft.ts";
import { toSample } from "../dsp/math.ts";
import { WIDE_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

/** The power in one bin of a little more than the rounding of 16-bit samples. */
export const BIN_FLOOR_POWER = 80.0 * BIN_ONE * BIN_ONE;
const STEP_SAMPLES = LONG_FFT >> 1;

/** The power of the bins from `from` up to `to`. */
export function bandPower(bins: Int32Array, from: i32, to: i32): f32 {
  let power: f32 = 0;
  for (let at = 2 * from; at < 2 * to; at += 2) {
    const re: f32 = bins[at];
    const im: f32 = bins[at + 1];
    power += re * re + im * im;
  }
  return power;
}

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

  push(signals: Signals): void {
    this.main.push(signals.wide!, signals);
    if (this.reference !== null) this.reference.push(signals.referenceWide!, signals);
    if (signals.due) signals.spectrum = this.main.transform();
    if (signals.due && signals.paired) signals.referenceSpectrum = this.reference!.transform();
  }
}
