import { Decimator } from "../dsp/decimator.ts";
import { BIN_ONE, fft, SHORT_FFT, windowEntry } from "../dsp/fft.ts";
import { cosTurns, toSample } from "../dsp/math.ts";
import { NARROW_HOP } from "../frames.ts";
import { type f32, type i32, tabulate } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

const SPECTROGRAM_RATE = 4000;
export const SPECTROGRAM_BINS = SHORT_FFT >> 1;
export const SPECTROGRAM_BIN_HZ = SPECTROGRAM_RATE / SHORT_FFT;
const HOP = NARROW_HOP >> 1;
/** 48 ms: long enough to part the lines of a man's voice, short enough to follow a glide. */
const WINDOW_SAMPLES = 192;

function hannAt(i: i32): i32 {
  return windowEntry(0.5 - 0.5 * cosTurns((i + 0.5) / WINDOW_SAMPLES));
}

const HANN = tabulate(Int16Array, WINDOW_SAMPLES, hannAt);

/** Zhang and Peng's spectrogram, reduced to 0 to 2 kHz, where a short transform at 4 kHz resolves a voice's harmonics. */
export class Spectrogram {
  private readonly everyFrame: boolean;
  private readonly decimator = new Decimator(2, HOP);
  private readonly recent = new Int16Array(WINDOW_SAMPLES);
  private readonly bins = new Int32Array(SHORT_FFT);
  private readonly column = new Float32Array(SPECTROGRAM_BINS);

  /** Unless `everyFrame`, a column is computed only for a step that is due. */
  constructor(everyFrame: boolean) {
    this.everyFrame = everyFrame;
  }

  push(signals: Signals): void {
    const recent = this.recent;
    const fresh = this.decimator.output;
    this.decimator.push(signals.cleaned!);
    recent.copyWithin(0, HOP, WINDOW_SAMPLES);
    for (let i = 0; i < HOP; i++) recent[WINDOW_SAMPLES - HOP + i] = toSample(fresh[i]);
    if (!this.everyFrame && !signals.due) return;

    const bins = this.bins;
    const column = this.column;
    fft(recent, HANN, WINDOW_SAMPLES, bins, SHORT_FFT);
    bins[1] = 0;
    for (let k = 0; k < SPECTROGRAM_BINS; k++) {
      const re: f32 = bins[2 * k];
      const im: f32 = bins[2 * k + 1];
      column[k] = (re * re + im * im) * (1 / (BIN_ONE * BIN_ONE));
    }
    signals.column = column;
  }
}
