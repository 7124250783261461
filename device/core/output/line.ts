// The way of the microphone in use through the stages that work on its bins, and back to samples.
import { Spectrum, spectrumHop } from "../capture/spectra.ts";
import { LONG_FFT } from "../dsp/fft.ts";
import { toSample } from "../dsp/math.ts";
import type { Removal } from "../dsp/removal.ts";
import type { ShortTime } from "../dsp/short-time.ts";
import { StepLine } from "../dsp/step-line.ts";
import type { i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";

function write(input: Float32Array, samples: Int16Array, at: i32, count: i32): void {
  for (let i = 0; i < count; i++) samples[at + i] = toSample(input[i]);
}

/** The output of one microphone from which nothing is to be taken. */
export class PlainOutput {
  private readonly hop: i32;
  private readonly samples: Int16Array;

  constructor(hop: i32) {
    this.hop = hop;
    this.samples = new Int16Array(hop);
  }

  push(signals: Signals): void {
    write(signals.input!, this.samples, 0, this.hop);
    signals.output = this.samples;
  }
}

export class OutputLine {
  private readonly hop: i32;
  private readonly line: StepLine;
  private readonly transform: ShortTime;
  private readonly removal: Removal;
  /** Where the features hear a lower rate than the input's, their bins will not do. */
  private readonly ownBins: Int32Array | null;
  private readonly ownReference: Spectrum | null;

  constructor(settings: Settings, transform: ShortTime, removal: Removal) {
    const own = spectrumHop(settings) < settings.hop;
    this.hop = settings.hop;
    this.line = new StepLine(settings.hop, true);
    this.transform = transform;
    this.removal = removal;
    this.ownBins = own ? new Int32Array(LONG_FFT) : null;
    this.ownReference = own && settings.channels === 2 ? new Spectrum(settings.hop, false, false) : null;
  }

  /** Takes the newest frame. If that ends a step, it offers the step's bins, with nothing removed yet. */
  open(signals: Signals): void {
    const line = this.line;
    const reference = this.ownReference;
    line.advance(signals.opening);
    if (signals.held) line.samples.fill(0, line.inputAt, line.inputAt + this.hop);
    else write(signals.input!, line.samples, line.inputAt, this.hop);
    if (reference !== null) reference.write(signals.referenceInput!, signals.opening);
    if (!signals.stepped) return;
    const bins = this.ownBins !== null ? this.ownBins : signals.spectrum!;
    if (this.ownBins !== null || signals.held) line.analyse(this.transform, bins);
    if (reference !== null) reference.transform(this.transform);
    signals.outputBins = bins;
    signals.outputReferenceBins = reference !== null ? reference.bins : signals.referenceSpectrum;
    signals.removedBins = this.removal.removed;
    signals.highGain = 1;
    signals.reduced = false;
  }

  /** Transforms back what has been removed, and gives the frame of LINE_DELAY_FRAMES ago without it. */
  close(signals: Signals): void {
    const line = this.line;
    if (signals.stepped && signals.reduced)
      line.remove(this.removal, signals.outputBins!, signals.highGain, signals.outputBins!);
    else if (signals.stepped) line.pass();
    signals.output = line.samples;
    signals.outputAt = line.outputAt;
  }
}
