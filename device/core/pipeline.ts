import { Capture } from "./capture/capture.ts";
import { Decision } from "./detect/decision.ts";
import { FrameNotes } from "./detect/frame-notes.ts";
import { Enhancer } from "./enhance/enhancer.ts";
import { EntropyProfile } from "./features/entropy.ts";
import { PairCues } from "./features/pair-cues.ts";
import { RampEdgeFilter } from "./features/ramp-filter.ts";
import { RestWatch } from "./features/rest.ts";
import { Spectra } from "./features/spectra.ts";
import { Spectrogram } from "./features/spectrogram.ts";
import { WeightedBand } from "./features/weighted-band.ts";
import { Utterances } from "./segment/utterances.ts";
import { METHOD_AUTO, METHOD_EDGE, type Settings } from "./settings.ts";
import { Signals } from "./signals.ts";

/** The stages in order. One that the options do not need is null, and costs neither time nor memory. */
export class Pipeline {
  readonly signals = new Signals();
  private readonly capture: Capture;
  private readonly enhancer: Enhancer | null;
  private readonly weighted: WeightedBand | null;
  private readonly rest: RestWatch | null;
  private readonly spectra: Spectra | null;
  private readonly pairCues: PairCues | null;
  private readonly entropy: EntropyProfile | null;
  private readonly spectrogram: Spectrogram | null;
  private readonly ramp: RampEdgeFilter | null;
  readonly decision: Decision;
  readonly notes: FrameNotes | null;
  readonly utterances: Utterances;

  constructor(settings: Settings) {
    const auto = settings.method === METHOD_AUTO;
    const two = settings.channels === 2;
    this.capture = new Capture(settings);
    this.enhancer = two ? new Enhancer(settings) : null;
    this.weighted = settings.needsWeighting ? new WeightedBand() : null;
    this.rest = auto ? new RestWatch() : null;
    this.spectra = auto ? new Spectra(settings.channels) : null;
    this.pairCues = auto && two ? new PairCues() : null;
    this.entropy = auto || settings.needsEntropy ? new EntropyProfile(settings) : null;
    this.spectrogram = auto || settings.needsLines ? new Spectrogram(settings.needsLines) : null;
    this.ramp = settings.method === METHOD_EDGE || settings.wantsFrames ? new RampEdgeFilter() : null;
    this.decision = new Decision(settings);
    this.notes = settings.wantsFrames ? new FrameNotes(settings, this.decision.delayFrames) : null;
    this.utterances = new Utterances(settings, this.decision.delayFrames);
  }

  /** From a frame of interleaved samples to its signals. */
  listen(frame: Int16Array): void {
    const signals = this.signals;
    this.capture.push(frame, signals);
    if (this.enhancer !== null) this.enhancer.push(signals);
    if (this.weighted !== null) this.weighted.push(signals);
    if (this.rest !== null) this.rest.push(signals);
    if (this.spectra !== null) this.spectra.push(signals);
    if (this.pairCues !== null) this.pairCues.push(signals);
    if (this.entropy !== null) this.entropy.push(signals);
    if (this.spectrogram !== null) this.spectrogram.push(signals);
  }

  /** From the signals, new or held, to a verdict and what goes with it. */
  decide(): void {
    const signals = this.signals;
    if (this.ramp !== null) this.ramp.push(signals);
    this.decision.push(signals);
    if (this.notes !== null) this.notes.push(signals);
    this.utterances.push(signals);
  }
}
