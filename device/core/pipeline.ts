import { Capture } from "./capture/capture.ts";
import { PlaybackQueue } from "./capture/playback-queue.ts";
import { Rates } from "./capture/rates.ts";
import { Follower } from "./recognise/follower.ts";
import { Decision } from "./detect/decision.ts";
import { FrameNotes } from "./detect/frame-notes.ts";
import { Removal } from "./dsp/removal.ts";
import { ShortTime } from "./dsp/short-time.ts";
import { EchoCanceller } from "./enhance/echo/canceller.ts";
import { Enhancer } from "./enhance/enhancer.ts";
import { EVENT_AGAIN, EVENT_NONE, EVENT_START } from "./events.ts";
import { BeamBands } from "./features/bands.ts";
import { Beam } from "./features/beam.ts";
import { EntropyProfile } from "./features/entropy.ts";
import { PairCues } from "./features/pair-cues.ts";
import { RampEdgeFilter } from "./features/ramp-filter.ts";
import { RestWatch } from "./features/rest.ts";
import { Spectra } from "./capture/spectra.ts";
import { Spectrogram } from "./features/spectrogram.ts";
import { Strips } from "./features/strips.ts";
import { WeightedBand } from "./features/weighted-band.ts";
import { Feedback } from "./feedback.ts";
import type { i32 } from "./intrinsics.ts";
import { Denoiser } from "./output/denoise/denoiser.ts";
import { AutoGain } from "./output/gain.ts";
import { OutputLine, PlainOutput } from "./output/line.ts";
import { PairFilter } from "./output/pair.ts";
import { AudioRing } from "./output/ring.ts";
import { Utterances } from "./segment/utterances.ts";
import { METHOD_AUTO, METHOD_EDGE, type Settings } from "./settings.ts";
import { Signals } from "./signals.ts";

/** The stages in order. One that the options do not need is null, and costs neither time nor memory. */
export class Pipeline {
  readonly signals = new Signals();
  private readonly feedback = new Feedback();
  private readonly transform: ShortTime | null;
  private readonly removal: Removal | null;
  private readonly capture: Capture;
  readonly playback: PlaybackQueue | null;
  private readonly spectra: Spectra | null;
  readonly echo: EchoCanceller | null;
  private readonly rates: Rates;
  private readonly enhancer: Enhancer | null;
  private readonly weighted: WeightedBand | null;
  private readonly rest: RestWatch | null;
  private readonly strips: Strips | null;
  private readonly pairCues: PairCues | null;
  private readonly beam: Beam | null;
  private readonly bands: BeamBands | null;
  private readonly entropy: EntropyProfile | null;
  private readonly spectrogram: Spectrogram | null;
  private readonly ramp: RampEdgeFilter | null;
  readonly decision: Decision;
  readonly notes: FrameNotes | null;
  readonly utterances: Utterances;
  readonly follower: Follower | null;
  private readonly plain: PlainOutput | null;
  private readonly line: OutputLine | null;
  private readonly pair: PairFilter | null;
  private readonly denoiser: Denoiser | null;
  private readonly gain: AutoGain | null;
  readonly ring: AudioRing | null;

  constructor(settings: Settings) {
    const auto = settings.method === METHOD_AUTO;
    const two = settings.channels === 2;
    const echo = settings.wantsEcho;
    const filters = settings.filtersOutput;
    const hop = settings.hop;
    this.transform = echo || filters ? new ShortTime(hop, echo) : null;
    this.removal = echo || filters ? new Removal(hop) : null;
    this.capture = new Capture(settings);
    this.playback = echo
      ? new PlaybackQueue(hop, settings.playbackSamples, settings.outsideDelaySamples)
      : null;
    this.spectra = echo || filters || settings.needsSpectrum ? new Spectra(settings) : null;
    this.echo = echo
      ? new EchoCanceller(hop, this.playback!, this.spectra!, this.transform!, this.removal!)
      : null;
    this.rates = new Rates(settings);
    this.enhancer = two ? new Enhancer(settings) : null;
    this.weighted = settings.needsWeighting ? new WeightedBand() : null;
    this.rest = settings.needsSpectrum ? new RestWatch() : null;
    this.strips = (auto || filters) && two ? new Strips() : null;
    this.pairCues = auto && two ? new PairCues() : null;
    this.beam = auto && two ? new Beam() : null;
    this.bands = auto || settings.recognises ? new BeamBands() : null;
    this.entropy = auto || settings.needsEntropy ? new EntropyProfile(settings) : null;
    this.spectrogram =
      settings.needsSpectrum || settings.needsLines ? new Spectrogram(settings.needsLines) : null;
    this.ramp = settings.method === METHOD_EDGE || settings.wantsFrames ? new RampEdgeFilter() : null;
    this.decision = new Decision(settings);
    this.notes = settings.wantsFrames ? new FrameNotes(settings, this.decision.delayFrames) : null;
    this.utterances = new Utterances(settings, this.decision.delayFrames);
    this.follower = settings.recognises ? new Follower(settings, this.utterances) : null;
    this.plain = settings.needsOutput && !filters ? new PlainOutput(hop) : null;
    this.line = filters ? new OutputLine(settings, this.transform!, this.removal!) : null;
    this.pair = filters && two ? new PairFilter(settings.denoiseDb) : null;
    this.denoiser = settings.denoiseDb > 0 ? new Denoiser(settings.denoiseDb) : null;
    this.gain = settings.autoGainDb < 0 ? new AutoGain(settings, this.decision.delayFrames) : null;
    this.ring = settings.wantsAudio
      ? new AudioRing(hop, settings.outputDelayFrames, this.utterances.maxAudioAge)
      : null;
  }

  /** Takes up the settings that can change. */
  tune(settings: Settings): void {
    this.decision.method.tune(settings);
    if (this.notes !== null) this.notes.tune(settings);
    this.utterances.segmenter.tune(settings);
    if (this.follower !== null) this.follower.tune(settings);
  }

  /** From a frame of interleaved samples to the microphones. The echo canceller gives those of an earlier frame. */
  hear(frame: Int16Array): void {
    const signals = this.signals;
    signals.playing = this.playback !== null && this.playback.isSounding();
    if (this.playback !== null) signals.playedAge = this.playback.endAge();
    this.capture.push(frame, signals);
    if (this.echo === null) return;
    this.spectra!.push(signals);
    this.echo.push(signals);
  }

  /** From the microphones to their signals. */
  analyse(): void {
    const signals = this.signals;
    this.rates.push(signals);
    if (this.spectra !== null && this.echo === null) this.spectra.push(signals);
    if (this.enhancer !== null) this.enhancer.push(signals);
    if (this.weighted !== null) this.weighted.push(signals);
    if (this.rest !== null) this.rest.push(signals, this.feedback);
    if (this.spectrogram !== null) this.spectrogram.push(signals);
    if (this.spectra !== null) this.spectra.provide(signals);
    if (this.strips !== null) this.strips.push(signals);
    if (this.pairCues !== null) this.pairCues.push(signals);
    if (this.beam !== null) this.beam.push(signals);
    if (this.bands !== null) this.bands.push(signals);
    if (this.entropy !== null) this.entropy.push(signals);
  }

  /** From the signals, new or held, to a verdict and what goes with it. */
  decide(): void {
    const signals = this.signals;
    if (this.ramp !== null) this.ramp.push(signals);
    this.decision.push(signals);
    if (this.notes !== null) this.notes.push(signals);
    this.utterances.push(signals);
    if (this.follower !== null) this.follower.push(signals);
    this.feedback.attentive = signals.attentive;
  }

  /** From the microphone to the audio that users get. No verdict depends on it. */
  shape(): void {
    const signals = this.signals;
    if (this.plain !== null) this.plain.push(signals);
    if (this.line !== null) this.line.open(signals);
    if (this.pair !== null) this.pair.push(signals);
    if (this.denoiser !== null) this.denoiser.push(signals);
    if (this.line !== null) this.line.close(signals);
    if (this.gain !== null) this.gain.push(signals);
    if (this.ring !== null) this.ring.push(signals);
  }

  /** The run has had its last verdict. */
  finish(): void {
    this.utterances.finish();
    if (this.follower !== null) this.follower.finish(this.signals);
  }

  /** The next thing to tell of the utterances and their phrases, or EVENT_NONE. */
  nextEvent(): i32 {
    const follower = this.follower;
    let kind = EVENT_AGAIN;
    while (kind === EVENT_AGAIN) {
      kind = this.utterances.next();
      if (follower === null) break;
      if (kind === EVENT_START) follower.start();
      if (kind === EVENT_NONE) kind = follower.next();
    }
    return kind;
  }
}
