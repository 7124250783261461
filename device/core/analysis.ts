import { AutoEndpointer } from "./detect/auto/endpointer.ts";
import { CancellerEndpointer } from "./detect/canceller/endpointer.ts";
import { FadeInVeto } from "./detect/fade-in-veto.ts";
import { Transform } from "./dsp/transform.ts";
import { EdgeEndpointer } from "./detect/edge/endpointer.ts";
import { EnergyNormaliser } from "./detect/edge/normaliser.ts";
import { RampEdgeFilter } from "./detect/edge/ramp-filter.ts";
import { EntropyEndpointer } from "./detect/entropy/endpointer.ts";
import { EntropyProfile } from "./features/entropy.ts";
import { WeightingFilter } from "./features/weighting.ts";
import { VERDICT_QUIET } from "./frames.ts";
import { HarmonicEndpointer } from "./detect/harmonic/endpointer.ts";
import type { FrontEnd } from "./capture/front-end.ts";
import { type f32, type i32, toInt } from "./intrinsics.ts";
import {
  METHOD_AUTO,
  METHOD_CANCELLER,
  METHOD_EDGE,
  METHOD_ENTROPY,
  METHOD_HARMONIC,
  type Settings,
} from "./settings.ts";
import { Timeline } from "./dsp/timeline.ts";

/** Runs the chosen method, and whichever other stages the options need, and lines up their results. */
export class Analysis {
  /** The age of the frame that `verdict` is about. At least 1, the age at which a frame's audio is final. */
  readonly verdictDelay: i32;
  /** The age at which a frame's score, energy and pitch are all known. */
  readonly frameDelay: i32;
  readonly scores: Timeline | null;
  readonly energies: Timeline | null;
  readonly pitches: Timeline | null;
  readonly weighting: WeightingFilter | null;
  readonly auto: AutoEndpointer | null;
  readonly entropy: EntropyEndpointer | null;
  readonly edge: EdgeEndpointer | null;
  readonly powerDifference: CancellerEndpointer | null;
  readonly harmonic: HarmonicEndpointer | null;
  private readonly method: i32;
  private readonly transform: Transform | null;
  private readonly profile: EntropyProfile | null;
  private readonly ramp: RampEdgeFilter | null;
  private readonly normaliser: EnergyNormaliser | null;
  private readonly verdicts: Timeline;
  private readonly fadeInVeto: FadeInVeto | null;

  constructor(settings: Settings) {
    const method = settings.method;
    const frames = settings.wantsFrames;
    // The canceller's method falls back on entropy while a microphone has failed.
    const entropy = method === METHOD_ENTROPY || method === METHOD_CANCELLER;
    const harmonic = method === METHOD_HARMONIC || settings.wantsPitch;
    this.method = method;
    this.transform = method === METHOD_AUTO || harmonic ? new Transform() : null;
    this.auto = method === METHOD_AUTO ? new AutoEndpointer(settings, this.transform!) : null;
    if (this.auto !== null) this.weighting = this.auto.features.weighting;
    else
      this.weighting =
        method !== METHOD_HARMONIC || frames || settings.wantsWords ? new WeightingFilter() : null;
    this.ramp = method === METHOD_EDGE || frames ? new RampEdgeFilter() : null;
    this.profile = entropy ? new EntropyProfile(settings.entropyBins) : null;
    this.normaliser = frames ? new EnergyNormaliser(settings) : null;
    this.entropy = entropy ? new EntropyEndpointer(settings) : null;
    this.edge = method === METHOD_EDGE ? new EdgeEndpointer(settings) : null;
    this.powerDifference = method === METHOD_CANCELLER ? new CancellerEndpointer(settings) : null;
    this.harmonic = harmonic ? new HarmonicEndpointer(settings, this.transform!) : null;

    let delay = this.auto !== null ? this.auto.delayFrames : 1;
    if (this.entropy !== null) delay = Math.max(delay, this.entropy.delayFrames);
    if (this.edge !== null) delay = Math.max(delay, this.edge.delayFrames);
    if (this.powerDifference !== null) delay = Math.max(delay, this.powerDifference.delayFrames);
    if (method === METHOD_HARMONIC) delay = Math.max(delay, this.harmonic!.delayFrames);
    this.verdictDelay = delay;
    this.verdicts = new Timeline(delay);
    const byLevel = method === METHOD_ENTROPY || method === METHOD_EDGE;
    this.fadeInVeto = byLevel && settings.channels === 2 ? new FadeInVeto(delay) : null;

    if (this.normaliser !== null) delay = Math.max(delay, this.normaliser.delayFrames);
    if (this.harmonic !== null) delay = Math.max(delay, this.harmonic.delayFrames);
    this.frameDelay = delay;
    this.scores = frames ? new Timeline(delay) : null;
    this.energies = frames ? new Timeline(delay) : null;
    this.pitches = settings.wantsPitch ? new Timeline(delay) : null;
  }

  push(front: FrontEnd): void {
    const cleaned = front.cleaned();
    const weighting = this.weighting;
    // The features of `auto` run the weighting filter themselves.
    if (this.auto !== null) this.auto.push(front);
    else if (weighting !== null) weighting.push(cleaned);
    if (this.ramp !== null) this.ramp.push(weighting!.energyDb);
    if (this.profile !== null) this.profile.push(weighting!.samples);
    if (this.entropy !== null) this.entropy.push(this.profile!.entropy, weighting!.energyDb);
    if (this.harmonic !== null) this.harmonic.push(cleaned);
    if (this.pitches !== null) this.pitches.push(this.harmonic!.delayFrames, this.harmonic!.pitchHz);
    if (this.normaliser !== null) {
      this.normaliser.push(cleaned, this.ramp!);
      this.energies!.push(this.normaliser.delayFrames, this.normaliser.energy);
    }
    this.decide(front);
    if (this.fadeInVeto !== null && front.paired && this.fadeInVeto.push(front.canceller!.cancellation))
      this.overrule();
    if (front.tone.sounding) this.overrule();
  }

  /** The frame that is being decided is not speech, whatever the method said. */
  private overrule(): void {
    this.verdicts.set(this.verdictDelay, VERDICT_QUIET);
    if (this.scores !== null) this.scores.set(this.verdictDelay, 0);
  }

  /** The verdict on the frame `verdictDelay` ago. */
  verdict(): i32 {
    return toInt(this.verdicts.at(this.verdictDelay));
  }

  private decide(front: FrontEnd): void {
    if (this.auto !== null) {
      this.record(this.auto.delayFrames, this.auto.verdict, this.auto.score);
    } else if (this.method === METHOD_HARMONIC) {
      this.record(this.harmonic!.delayFrames, this.harmonic!.verdict, this.harmonic!.score);
    } else if (this.edge !== null) {
      this.edge.push(this.ramp!);
      this.record(this.edge.delayFrames, this.edge.verdict, this.edge.score);
    } else if (this.powerDifference !== null && front.paired) {
      this.powerDifference.push(front.canceller!.cancellation);
      this.record(this.powerDifference.delayFrames, this.powerDifference.verdict, this.powerDifference.score);
    } else {
      this.record(this.entropy!.delayFrames, this.entropy!.verdict, this.entropy!.score);
    }
  }

  private record(age: i32, verdict: i32, score: f32): void {
    this.verdicts.push(age, verdict);
    if (this.scores !== null) this.scores.push(age, score);
  }
}
