import { LONG_FFT } from "../dsp/fft.ts";
import { toSample } from "../dsp/math.ts";
import { ShortTime } from "../dsp/short-time.ts";
import { StepLine } from "../dsp/step-line.ts";
import { WIDE_HOP } from "../frames.ts";
import type { i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";

/** Only the echo canceller needs the input's own rate. Above 16 kHz that takes several transforms, so without it they are of `wide`. */
export function spectrumHop(settings: Settings): i32 {
  return settings.wantsEcho ? settings.hop : Math.min(settings.hop, WIDE_HOP);
}

/** The last two steps of one microphone, and their transform. */
export class Spectrum {
  readonly line: StepLine;
  bins: Int32Array = new Int32Array(LONG_FFT);
  /** Those of the step before. Samples leave the echo canceller late, and these are the bins that go with them. */
  heldBins: Int32Array | null;
  private readonly hop: i32;

  constructor(hop: i32, givesSamples: boolean, holdsBins: boolean) {
    this.hop = hop;
    this.line = new StepLine(hop, givesSamples);
    this.heldBins = holdsBins ? new Int32Array(LONG_FFT) : null;
  }

  write(input: Float32Array, opening: boolean): void {
    this.line.advance(opening);
    const samples = this.line.samples;
    const at = this.line.inputAt;
    const hop = this.hop;
    for (let i = 0; i < hop; i++) samples[at + i] = toSample(input[i]);
  }

  transform(transform: ShortTime): void {
    const older = this.heldBins;
    if (older !== null) {
      this.heldBins = this.bins;
      this.bins = older;
    }
    this.line.analyse(transform, this.bins);
  }
}

/** Transforms each microphone, once for a step at most, for the echo canceller, the features and the output alike. */
export class Spectra {
  readonly main: Spectrum;
  readonly reference: Spectrum | null;
  private readonly transform: ShortTime;
  private readonly takesWide: boolean;
  private readonly everyStep: boolean;

  constructor(settings: Settings) {
    const hop = spectrumHop(settings);
    const echo = settings.wantsEcho;
    const holds = echo && (settings.needsSpectrum || settings.filtersOutput);
    this.takesWide = hop < settings.hop;
    this.everyStep = settings.filtersOutput;
    this.transform = new ShortTime(hop, false);
    this.main = new Spectrum(hop, echo, holds);
    this.reference = settings.channels === 2 ? new Spectrum(hop, echo, holds) : null;
  }

  /** Takes the newest frame. Before the echo canceller, a step is transformed at once if any stage may need it. */
  push(signals: Signals): void {
    const reference = this.reference;
    this.main.write(this.takesWide ? signals.wide! : signals.input!, signals.opening);
    if (reference !== null)
      reference.write(this.takesWide ? signals.referenceWide! : signals.referenceInput!, signals.opening);
    if (!this.main.line.stepped || (this.main.heldBins === null && !signals.playing)) return;
    this.main.transform(this.transform);
    if (reference !== null) reference.transform(this.transform);
  }

  /** Gives later stages the bins of a step, if the features or the output need them. */
  provide(signals: Signals): void {
    signals.transformed = signals.due || (signals.stepped && this.everyStep);
    if (!signals.transformed) return;
    signals.spectrum = this.binsOf(this.main);
    signals.beamWeights = null;
    if (signals.paired) signals.referenceSpectrum = this.binsOf(this.reference!);
  }

  private binsOf(spectrum: Spectrum): Int32Array {
    if (spectrum.heldBins !== null) return spectrum.heldBins;
    spectrum.transform(this.transform);
    return spectrum.bins;
  }
}
