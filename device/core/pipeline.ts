import { Capture } from "./capture/capture.ts";
import { PlaybackQueue } from "./capture/playback-queue.ts";
import { Rates } from "./capture/rates.ts";
import { Recogniser } from "./commands/recogniser.ts";
import { Decision } from "./detect/decision.ts";
import { FrameNotes } from "./detect/frame-notes.ts";
import { ShortTime } from "./dsp/short-time.ts";
import { EchoCanceller } from "./enhance/echo/canceller.ts";
import { Enhancer } from "./enhance/enhancer.ts";
import { Beam } from "./features/beam.ts";
import { EntropyProfile } from "./features/entropy.ts";
import { PairCues } from "./features/pair-cues.ts";
import { RampEdgeFilter } from "./features/ramp-filter.ts";
import { RestWatch } from "./features/rest.ts";
import { Spectra } from "./features/spectra.ts";
import { Spectrogram } from "./features/spectrogram.ts";
import { Strips } from "./features/strips.ts";
import { WeightedBand } from "./features/weighted-band.ts";
import { Utterances } from "./segment/utterances.ts";
import { METHOD_AUTO, METHOD_EDGE, type Settings } from "./settings.ts";
import { Signals } from "./signals.ts";

/** The stages in order. One that the options do not need is null, and costs neither time nor memory. */
export class Pipeline {
  readonly signals = new Signals();
  private readonly transform: ShortTime | null;
  private readonly capture: Capture;
  readonly playback: PlaybackQueue | null;
  readonly echo: EchoCanceller | null;
  private readonly rates: Rates;
  private readonly enhancer: Enhancer | null;
  private readonly weighted: WeightedBand | null;
  private readonly rest: RestWatch | null;
  private readonly spectra: Spectra | null;
  private readonly strips: Strips | null;
  private readonly pairCues: PairCues | null;
  private readonly beam: Beam | null;
  private readonly entropy: EntropyProfile | null;
  private readonly spectrogram: Spectrogram | null;
  private readonly ramp: RampEdgeFilter | null;
  readonly decision: Decision;
  readonly notes: FrameNotes | null;
  readonly utterances: Utterances;
  readonly recogniser: Recogniser | null;

  constructor(settings: Settings) {
    const auto = settings.method === METHOD_AUTO;
    const two = settings.channels === 2;
    const echo = settings.wantsEcho;
    this.signals.heedsPair = !auto;
    this.transform = echo || settings.wantsDenoise ? new ShortTime(settings.hop) : null;
    this.capture = new Capture(settings);
    this.playback = echo ? new PlaybackQueue(settings.hop, settings.playbackSamples) : null;
    this.echo = echo ? new EchoCanceller(settings, this.playback!, this.transform!) : null;
    this.rates = new Rates(settings);
    this.enhancer = two ? new Enhancer(settings) : null;
    this.weighted = settings.needsWeighting ? new WeightedBand() : null;
    this.rest = settings.needsSpectrum ? new RestWatch() : null;
    this.spectra = settings.needsSpectrum ? new Spectra(settings.channels) : null;
    if (this.spectra !== null) this.spectra.lend(this.signals);
    this.strips = auto && two ? new Strips() : null;
    this.pairCues = auto && two ? new PairCues() : null;
    this.beam = auto && two ? new Beam() : null;
    this.entropy = auto || settings.needsEntropy ? new EntropyProfile(settings) : null;
    this.spectrogram =
      settings.needsSpectrum || settings.needsLines
        ? new Spectrogram(settings.needsLines, auto && two)
        : null;
    this.ramp = settings.method === METHOD_EDGE || settings.wantsFrames ? new RampEdgeFilter() : null;
    this.decision = new Decision(settings);
    this.notes = settings.wantsFrames ? new FrameNotes(settings, this.decision.delayFrames) : null;
    this.utterances = new Utterances(settings, this.decision.delayFrames, this.transform);
    this.recogniser = settings.wantsCommands ? new Recogniser(settings, this.utterances) : null;
  }

  /** Takes up the settings that can change. */
  tune(settings: Settings): void {
    this.decision.method.tune(settings);
    if (this.notes !== null) this.notes.tune(settings);
    this.utterances.segmenter.tune(settings);
  }

  /** From a frame of interleaved samples to the microphones. The echo canceller gives those of an earlier frame. */
  hear(frame: Int16Array): void {
    this.capture.push(frame, this.signals);
    if (this.echo !== null) this.echo.push(this.signals);
  }

  /** From the microphones to their signals. */
  analyse(): void {
    const signals = this.signals;
    this.rates.push(signals);
    if (this.enhancer !== null) this.enhancer.push(signals);
    if (this.weighted !== null) this.weighted.push(signals);
    if (this.rest !== null) this.rest.push(signals);
    if (this.spectrogram !== null) this.spectrogram.push(signals);
    if (this.spectra !== null) this.spectra.push(signals);
    if (this.strips !== null) this.strips.push(signals);
    if (this.pairCues !== null) this.pairCues.push(signals);
    if (this.beam !== null) this.beam.push(signals);
    if (this.entropy !== null) this.entropy.push(signals);
  }

  /** From the signals, new or held, to a verdict and what goes with it. */
  decide(): void {
    const signals = this.signals;
    if (this.ramp !== null) this.ramp.push(signals);
    this.decision.push(signals);
    if (this.notes !== null) this.notes.push(signals);
    this.utterances.push(signals);
    if (this.recogniser !== null) this.recogniser.push(signals);
  }
}
